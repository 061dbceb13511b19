"""The examples in the docstrings, in the manuals and in python/examples."""

import doctest
import inspect
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

import pytest

import rfeast

TOP = Path(__file__).parents[2]
DOCUMENTED = ["solve", "count", "eigs", "eigsh", "read", "Result"]
DOCUMENTED += ["solve_polynomial", "solve_nonlinear", "count_nonlinear", "sweep", "Sweep"]
METHODS = [rfeast.Result.plot, rfeast.Result.derivatives, rfeast.Sweep.plot]


@pytest.mark.parametrize(
    "owner", [rfeast, *METHODS, *(getattr(rfeast, name) for name in DOCUMENTED)]
)
def test_docstring(owner):
    examples = doctest.DocTestParser().get_doctest(inspect.getdoc(owner), {}, owner.__name__, "", 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert failed == 0 < attempted


@pytest.mark.parametrize(
    "page", ["README.md", "docs/python.md", "docs/nonlinear.md", "docs/sweeps.md"]
)
def test_manual(page):
    text = (TOP / page).read_text(encoding="utf-8").replace("```", "\n")
    examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert failed == 0 < attempted


def test_the_drums_modes_are_bessel_functions(tmp_path):
    picture = tmp_path / "modes.png"
    command = [sys.executable, TOP / "python/examples/drum_modes.py", picture]
    rows = subprocess.check_output(command, text=True).splitlines()[1:]
    assert len(rows) == 12
    for row in rows:
        computed, exact = map(float, row.split()[1:])
        assert computed == pytest.approx(exact, rel=1e-3)
    assert picture.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(("name", "modes"), [("campbell", 9), ("band_structure", 6)])
def test_the_sweeps_keep_their_modes(tmp_path, name, modes):
    picture = tmp_path / "curves.png"
    command = [sys.executable, TOP / f"python/examples/{name}.py", picture]
    summary = subprocess.check_output(command, text=True)
    assert summary.startswith(f"{modes} modes over")
    assert "failed" not in summary
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_the_package_is_typed_and_does_not_load_matplotlib():
    assert (files("rfeast") / "py.typed").is_file()
    program = "import rfeast, sys; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
