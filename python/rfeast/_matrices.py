"""Matrices on their way into the library, and out of files."""

from __future__ import annotations

import errno
import os
import warnings
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from scipy import sparse

from rfeast._errors import RfeastWarning
from rfeast._library import call, create, ffi, field_of, lib, message, pointer
from rfeast._types import Matrix
from rfeast._worker import Worker

if TYPE_CHECKING:
    Rows: TypeAlias = sparse.csr_array[Any, tuple[int, int]]

# A skew part moves simple eigenvalues by its square, so this one is within single precision.
_HARMLESS_SKEW = 3e-4
# Centring a kernel in single precision leaves about this, if the mean is 100 deviations.
_MOST_SKEW = 0.05


def is_operator(matrix: object) -> bool:
    return hasattr(matrix, "matvec")


def is_single(matrix: object) -> bool:
    return getattr(matrix, "dtype", None) in (np.dtype(np.float32), np.dtype(np.complex64))


def check_square(shape: tuple[int, ...], name: str) -> None:
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] == 0:
        raise ValueError(f"{name} must be a square matrix, but has the shape {shape}")


def as_rows(matrix: Matrix, name: str) -> Rows:
    """Compressed rows in double precision. They may share the caller's data, so never write."""
    if isinstance(matrix, str | bytes | os.PathLike):
        raise TypeError(f"{name} must be a matrix; open a file with rfeast.read")
    is_sparse = bool(sparse.issparse(matrix))
    source: Any = matrix if is_sparse else np.asarray(matrix)
    check_square(source.shape, name)
    if source.dtype.kind not in "biufc":
        raise TypeError(f"{name} must hold numbers, not {source.dtype}")
    dtype = np.complex128 if source.dtype.kind == "c" else np.float64
    if not is_sparse:
        source = source.astype(dtype, copy=False)
    elif source.dtype != dtype:
        # The repeated entries are summed afterwards, where a narrow type cannot overflow.
        entries = source.tocoo()
        places = entries.row, entries.col
        source = sparse.coo_array((entries.data.astype(dtype), places), source.shape)
    rows: Rows = source if getattr(source, "format", None) == "csr" else sparse.csr_array(source)
    return rows


def as_pencil(a: Matrix, b: Matrix | None, second_name: str = "B") -> tuple[Rows, Rows | None]:
    first = as_rows(a, "A")
    second = None if b is None else as_rows(b, second_name)
    if second is not None and second.shape != first.shape:
        raise ValueError(f"A has the shape {first.shape}, but {second_name} has {second.shape}")
    return first, second


def _hermitian_if_nearly(rows: Rows, name: str) -> Rows:
    adjoint = rows.conj().T
    skew, size = (float(np.linalg.norm(matrix.data)) for matrix in (rows - adjoint, rows))
    if not 0 < skew <= _MOST_SKEW * size:
        return rows
    if skew > _HARMLESS_SKEW * size:
        warnings.warn(
            f"the triangles of {name} differ by {skew / size:.0e} of its norm, as rounding in "
            "single precision may cause, so its Hermitian part is solved",
            RfeastWarning,
            stacklevel=2,
        )
    return sparse.csr_array((rows + adjoint) / 2)


def new_matrix(rows: Rows, name: str, is_rounded: bool, kept: list[Any]) -> Any:
    """A handle for the caller to free. It may borrow arrays, which are added to `kept`.

    With `is_rounded`, a matrix that is Hermitian in single precision is made so in double.
    """
    handle = ffi.new("rfeast_matrix **")
    rows = _hermitian_if_nearly(rows, name) if is_rounded else rows
    is_narrow = rows.indices.dtype == np.int32
    arrays = [
        pointer("int32_t" if is_narrow else "int64_t", np.ascontiguousarray(rows.indices)),
        pointer("double", np.ascontiguousarray(rows.data)),
    ]
    try:
        call(
            lib.rfeast_matrix_borrow_csr if is_narrow else lib.rfeast_matrix_from_csr,
            rows.shape[0],
            pointer("int64_t", np.ascontiguousarray(rows.indptr, np.int64)),
            *arrays,
            field_of(rows.dtype.kind == "c"),
            handle,
        )
    except ValueError as fault:
        raise ValueError(f"{name}: {fault}") from None
    kept += arrays
    return handle[0]


def matrix_handle(rows: Rows | None, name: str, is_rounded: bool = False) -> Any:
    if rows is None:
        return ffi.NULL
    kept: list[Any] = []

    def free(handle: Any) -> None:
        lib.rfeast_matrix_free(handle)
        kept.clear()

    return ffi.gc(new_matrix(rows, name, is_rounded, kept), free)


def _rows_of(handle: Any) -> Rows:
    n, entries = lib.rfeast_matrix_order(handle), lib.rfeast_matrix_nonzeros(handle)
    starts, columns = np.empty(n + 1, np.int64), np.empty(entries, np.int64)
    values = np.empty(entries, np.complex128)
    lib.rfeast_matrix_to_csr(
        handle,
        pointer("int64_t", starts),
        pointer("int64_t", columns),
        pointer("rfeast_complex", values),
    )
    is_real = lib.rfeast_matrix_field(handle) == lib.RFEAST_REAL
    # SuperLU and much else in SciPy takes only 32-bit indices.
    index = np.int32 if entries <= np.iinfo(np.int32).max else np.int64
    data: Any = values.real.copy() if is_real else values
    rows: Rows = sparse.csr_array((data, columns.astype(index), starts.astype(index)), (n, n))
    return rows


def read(path: str | bytes | os.PathLike[Any], *, symmetric: bool = False) -> Rows:
    r"""Read a square matrix from a file in any format that the command takes.

    The format is known by the content: Matrix Market, Harwell-Boeing, Rutherford-Boeing, PETSc,
    MATLAB, ``.npy``, ``.npz``, bare triplets or a dense table, also compressed or in an archive.
    Nothing is unpickled.

    Parameters
    ----------
    path : str or path
        The file. ``"model.mat:K"`` chooses a variable, or a member of an archive.
    symmetric : bool, optional
        Mirror the matrix if the file stores one triangle of it.

    Returns
    -------
    scipy.sparse.csr_array
        Of ``float64``, or of ``complex128`` if some entry has an imaginary part.

    Raises
    ------
    OSError
        If the file cannot be opened or read.
    ValueError
        If it is damaged or ambiguous. The message gives the cause and the remedy.

    Warns
    -----
    RfeastWarning
        If the file is doubtful, as when it stores one triangle and does not say so.

    Examples
    --------
    >>> import pathlib, tempfile, rfeast
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "K.txt")
    ...     _ = file.write_text("1 1 2\n2 1 -1\n2 2 2\n")
    ...     rfeast.read(file, symmetric=True).toarray()
    array([[ 2., -1.],
           [-1.,  2.]])
    """
    name = os.fsencode(path)
    if b"\0" in name:
        raise ValueError("the path has a zero byte in it")
    doubts: list[str] = []

    def work() -> Rows:
        warn = ffi.callback("void(char *, void *)", lambda doubt, _: doubts.append(message(doubt)))
        options = ffi.new("rfeast_read_options *", {"symmetric": bool(symmetric), "warn": warn})
        options.size = ffi.sizeof(options[0])
        return _rows_of(create("matrix", lib.rfeast_matrix_read_with, name, options))

    try:
        rows = Worker().run(work)
    except OSError as fault:
        raise _with_errno(fault, os.fsdecode(name)) from None
    for doubt in doubts:
        warnings.warn(doubt, RfeastWarning, stacklevel=2)
    return rows


def _with_errno(fault: OSError, path: str) -> OSError:
    """The message ends with the system's reason, which picks FileNotFoundError and its kin."""
    for number in errno.errorcode:
        if str(fault).endswith(f": {os.strerror(number)}"):
            return OSError(number, os.strerror(number), path)
    return fault
