"""The z-transformed life-cycle graph of a Leslie matrix."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Arc, Circle, FancyArrowPatch

from lhtools.models.matrix import ProjectionMatrix
from lhtools.plots.style import BLUE, INK, RED, Look

RADIUS = 0.17
MOST_NODES = 6


def _shown_classes(matrix: ProjectionMatrix) -> list[int]:
    """All of a small matrix; of a large one, the first, the first to breed and the last."""
    size = len(matrix.a)
    if size <= MOST_NODES:
        return list(range(size))
    first = int(np.flatnonzero(matrix.fertility[0])[0])
    return sorted({0, 1, first, min(first + 1, size - 1), size - 1})


def life_cycle_graph(axes: Axes, matrix: ProjectionMatrix, symbols: Any = None) -> None:
    """Classes in a row. Each arrow is a matrix entry over λ; dots stand for skipped classes.

    `symbols[i, j]` is a text to write in place of entry (i, j).
    """

    def entry(i: int, j: int) -> str:
        return f"{matrix.a[i, j]:.3g}/λ" if symbols is None else f"{symbols[i, j]}/λ"

    shown = _shown_classes(matrix)
    arrow: Look = {"arrowstyle": "-|>", "mutation_scale": 11, "shrinkA": 0, "shrinkB": 0}
    text: Look = {"ha": "center", "fontsize": 8.5}
    for x, i in enumerate(shown):
        axes.add_patch(Circle((x, 0), RADIUS, facecolor="white", edgecolor=INK, zorder=3))
        axes.text(x, 0, str(i + 1), va="center", **text)
        if x:
            adjacent = shown[x - 1] == i - 1
            ends = (x - 1 + RADIUS, 0), (x - RADIUS, 0)
            axes.add_patch(FancyArrowPatch(*ends, color=BLUE, **arrow))
            label = entry(i, i - 1) if adjacent else "…"
            axes.text(x - 0.5, -0.08, label, va="top", color=BLUE, **text)
        if not matrix.fertility[0, i]:
            continue
        if x:
            top = 0.16 + 0.25 * x
            axes.add_patch(Arc((x / 2, RADIUS), x, 2 * (top - RADIUS), theta2=180, color=RED))
            axes.text(x + 0.07, 0.24, entry(0, i), color=RED, fontsize=8.5)
        else:
            axes.add_patch(Arc((-0.3, 0), 0.36, 0.3, theta1=35, theta2=325, color=RED))
            axes.plot(-0.19, -0.115, marker=(3, 0, -50), color=RED, markersize=7)
            axes.text(-0.33, -0.2, entry(0, i), va="top", color=RED, **text)
    if matrix.fertility[0, 1:].any():
        axes.plot(0, RADIUS + 0.05, marker="v", color=RED, markersize=6)
    axes.set(xlim=(-0.65, len(shown) - 0.4), ylim=(-0.45, 0.25 * len(shown)), aspect="equal")
    axes.set_axis_off()
