"""The pictures of a result and of a sweep. Only this module needs matplotlib."""

from collections.abc import Callable

import numpy as np

from rfeast._result import Result
from rfeast._sweep import Sweep
from rfeast._types import Array, Reals

try:
    from matplotlib import pyplot
    from matplotlib.axes import Axes
except ImportError as _cause:
    raise ImportError("plot() needs matplotlib: pip install matplotlib") from _cause

# Values within this part of the picture's width would hide each other, and are stacked.
_OVERLAP = 1e-3


def _axes(ax: Axes | None, height: float = 4.8) -> Axes:
    return ax or pyplot.subplots(layout="constrained", figsize=(6.4, height))[1]


def _along_line(result: Result, ax: Axes) -> Array:
    """Draws the region's stretch of the axis, and returns the place of each value."""
    low, high = result.boundary.real.min(), result.boundary.real.max()
    levels = np.zeros(len(result))
    for k in np.flatnonzero(np.diff(result.values) <= _OVERLAP * np.ptp(result.values)):
        levels[k + 1] = levels[k] + 1
    ax.plot([low, high], [0, 0], "|-", color="0.5", linewidth=1, markersize=14)
    ax.set_ylim(-1, max(3, levels.max() + 1))
    ax.set_yticks([])
    ax.set_xlabel(r"$\lambda$")
    return np.asarray(result.values + 1j * levels)


def _in_plane(result: Result, ax: Axes) -> Array:
    boundary = result.boundary
    ax.plot(boundary.real, boundary.imag, color="0.5", linewidth=1)
    if np.isclose(np.ptp(boundary.real), np.ptp(boundary.imag), rtol=0.01, atol=0):
        ax.set_aspect("equal", adjustable="datalim")
    ax.set_xlabel(r"Re $\lambda$")
    ax.set_ylabel(r"Im $\lambda$")
    return result.values


def draw(result: Result, ax: Axes | None) -> Axes:
    is_real = len(result) > 0 and np.isrealobj(result.values)
    ax = _axes(ax, 2) if is_real else _axes(ax)
    places = (_along_line if is_real else _in_plane)(result, ax)
    kinds = (
        ("eigenvalue", "o", "C0", result.converged & ~result.on_boundary),
        ("on the boundary", "s", "C1", result.converged & result.on_boundary),
        ("not converged", "x", "C3", ~result.converged),
    )
    for label, marker, color, chosen in kinds:
        if chosen.any():
            z = places[chosen]
            ax.plot(z.real, z.imag, marker, color=color, markersize=4, label=label)
    ax.set_title(f"{len(result)} eigenvalue{'' if len(result) == 1 else 's'}: {result.status}")
    ax.ticklabel_format(axis="x" if is_real else "both", scilimits=(-2, 4))
    if not kinds[0][-1].all():
        ax.legend()
    return ax


def draw_sweep(
    swept: Sweep,
    positions: Reals,
    ax: Axes | None,
    is_locus: bool,
    part: Callable[[Array], Array] | None,
    label: str | None,
) -> Axes:
    ax = _axes(ax)
    values, is_complex = swept.values, np.iscomplexobj(swept.values)
    if is_locus:
        x, y = values.real, np.where(np.isnan(values), np.nan, values.imag)
    else:
        x = np.broadcast_to(positions[:, None], values.shape)
        y = part(values) if part else values.imag if is_complex else values
    for mode in range(values.shape[1]):
        (line,) = ax.plot(x[:, mode], y[:, mode], ".-", markersize=3, linewidth=1)
        if is_locus:
            first = np.argmax(swept.indices[:, mode] >= 0)
            ax.plot(x[first, mode], y[first, mode], "x", color=line.get_color())
    if swept.uncertain.any():
        marked = swept.uncertain
        ax.plot(x[marked], y[marked], "ko", fillstyle="none", label="uncertain match")
    for k, step in enumerate([] if is_locus else swept.failures):
        ax.axvline(positions[step], color="C3", linestyle=":", label=None if k else "failed step")
    if ax.get_legend_handles_labels()[0]:
        ax.legend()
    is_numbered = not all(
        np.isscalar(p) and p == own for p, own in zip(swept.parameters, positions, strict=True)
    )
    ax.set_xlabel(r"Re $\lambda$" if is_locus else "step" if is_numbered else "parameter")
    ax.set_ylabel(
        label or ("" if part else r"Im $\lambda$" if is_locus or is_complex else r"$\lambda$")
    )
    return ax
