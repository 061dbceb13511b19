"""Every eigenpair of a sparse pencil ``A x = lambda B x`` inside a region, with none missed.

`solve` and `count` take a region, and so do `solve_polynomial`, `solve_nonlinear` and
`count_nonlinear`. `sweep` follows modes along a parameter. `eigs`, `eigsh` and `svds` stand in for
SciPy's functions. `read` opens the matrix files of other programs.

Examples
--------
>>> import numpy as np
>>> import rfeast
>>> rfeast.solve(np.diag([1.0, 2.0, 3.0, 4.0]), interval=(1.5, 3.5)).values
array([2., 3.])
"""

from rfeast._eigs import eigs
from rfeast._eigsh import eigsh
from rfeast._errors import NoConvergence, RfeastWarning, UndecidedError
from rfeast._library import version as _version
from rfeast._matrices import read
from rfeast._nonlinear import count_nonlinear, solve_nonlinear, solve_polynomial
from rfeast._result import Result
from rfeast._solve import count, solve
from rfeast._svds import svds
from rfeast._sweep import Sweep, sweep

__version__: str = _version()
__all__ = [
    "NoConvergence",
    "Result",
    "RfeastWarning",
    "Sweep",
    "UndecidedError",
    "count",
    "count_nonlinear",
    "eigs",
    "eigsh",
    "read",
    "solve",
    "solve_nonlinear",
    "solve_polynomial",
    "svds",
    "sweep",
]
