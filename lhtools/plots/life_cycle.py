"""Life-cycle graphs: the classes in a row, joined by arrows for survival and for births."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Arc, Circle, FancyArrowPatch

from lhtools.models.checks import Array
from lhtools.models.matrix import ProjectionMatrix
from lhtools.plots.style import BLUE, INK, RED, Look, legible, literal

AGE_RADIUS, STAGE_RADIUS = 0.17, 0.16  # of a class's circle; neighbours are 1 apart
MOST_NODES = 6
Arrows = Mapping[tuple[int, int], str]  # the label of each arrow, by its origin and destination


def _draw_arrow(
    axes: Axes, start: int, end: int, label: str, *, births: bool, detour: float = 0
) -> None:
    """Draw births above the row, and survival along it or, for a loop or a jump, below it."""
    side, color = (1, RED) if births else (-1, BLUE)
    style: Look = {"arrowstyle": "-|>", "mutation_scale": 10, "shrinkA": 0, "shrinkB": 0}
    ends, bend = ((start + STAGE_RADIUS, 0.0), (end - STAGE_RADIUS, 0.0)), 0.0
    label_position = ((start + end) / 2, 0.09)
    if start == end:
        ends, bend = ((start - 0.1, side * 0.13), (end + 0.1, side * 0.13)), -1.9 * side
        label_position = (start, side * 0.42)
    elif births or end != start + 1:
        height = 0.08 + 0.16 * abs(end - start) + detour
        ends = (start, side * STAGE_RADIUS), (end, side * STAGE_RADIUS)
        bend = 2 * height * side / (start - end)
        label_position = ((start + end) / 2, side * (STAGE_RADIUS + height))
    axes.add_patch(FancyArrowPatch(*ends, connectionstyle=f"arc3,rad={bend}", color=color, **style))
    box = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
    axes.text(*label_position, label, ha="center", va="center", color=color, fontsize=8.5, bbox=box)


def _detour(arrows: Arrows, start: int, end: int, *, births: bool) -> float:
    """Return the extra height that keeps an arc clear of a loop or of the opposite arc."""
    left, right = sorted((start, end))
    passes_a_loop = any((between, between) in arrows for between in range(left + 1, right))
    opposed = end < start and (end, start) in arrows and (births or right - left > 1)
    return 0.1 * passes_a_loop + 0.16 * opposed


def stage_graph(axes: Axes, names: Sequence[str], survival: Arrows, births: Arrows) -> None:
    """Draw stages in a row, with births in red above them, and survival in blue beside and below.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        The axes on which to draw.
    names : sequence of str
        The name to write under each stage.
    survival, births : mapping of (int, int) to str
        The label of each arrow, by the stage that it leaves and the stage that it enters, counting
        from 0. An arrow from a stage to itself is a loop.
    """
    extents = []
    for arrows, are_births in ((survival, False), (births, True)):
        extent = 0.16
        for (start, end), label in arrows.items():
            detour = _detour(arrows, start, end, births=are_births)
            _draw_arrow(axes, start, end, label, births=are_births, detour=detour)
            extent = max(extent, 0.16 * abs(end - start) + detour)
        extents.append(0.34 + extent)
    below, above = extents
    for x, name in enumerate(names):
        axes.add_patch(Circle((x, 0), STAGE_RADIUS, facecolor="white", edgecolor=INK, zorder=3))
        axes.text(x, 0, str(x + 1), ha="center", va="center")
        axes.text(x, -below - 0.03, name, ha="center", va="top", fontsize=8.5)
    axes.set(xlim=(-0.5, len(names) - 0.5), ylim=(-below - 0.3, above + 0.1), aspect="equal")
    axes.set_axis_off()


def _shown_ages(births: Arrows, size: int) -> list[int]:
    """Choose every class of a small matrix, or the first, first breeding and last of a large."""
    if size <= MOST_NODES:
        return list(range(size))
    first_breeder = min(start for start, _ in births)
    return sorted({0, 1, first_breeder, min(first_breeder + 1, size - 1), size - 1})


def _leslie_graph(axes: Axes, names: Sequence[str], survival: Arrows, births: Arrows) -> None:
    """Draw age classes as in Fig. 2 of Mollet (2005), with dots for any that are skipped."""
    shown, radius = _shown_ages(births, len(names)), AGE_RADIUS
    arrow: Look = {"arrowstyle": "-|>", "mutation_scale": 11, "shrinkA": 0, "shrinkB": 0}
    text: Look = {"ha": "center", "fontsize": 8.5}
    for x, age in enumerate(shown):
        axes.add_patch(Circle((x, 0), radius, facecolor="white", edgecolor=INK, zorder=3))
        axes.text(x, 0, str(age + 1), va="center", **text)
        if names[age]:
            axes.text(x, -0.53, names[age], va="top", **text)
        if x:
            ends = (x - 1 + radius, 0), (x - radius, 0)
            axes.add_patch(FancyArrowPatch(*ends, color=BLUE, **arrow))
            label = survival.get((age - 1, age), "0") if shown[x - 1] == age - 1 else "…"
            axes.text(x - 0.5, -0.08, label, va="top", color=BLUE, **text)
        if (age, age) in survival:
            _draw_arrow(axes, x, x, survival[age, age], births=False)
        if (age, 0) not in births:
            continue
        if x:
            top = 0.16 + 0.25 * x
            axes.add_patch(Arc((x / 2, radius), x, 2 * (top - radius), theta2=180, color=RED))
            axes.text(x + 0.07, 0.24, births[age, 0], color=RED, fontsize=8.5)
        else:
            axes.add_patch(Arc((-0.3, 0), 0.36, 0.3, theta1=35, theta2=325, color=RED))
            axes.plot(-0.19, -0.115, marker=(3, 0, -50), color=RED, markersize=7)
            axes.text(-0.33, -0.25, births[age, 0], va="top", color=RED, **text)
    if any(start for start, _ in births):
        axes.plot(0, radius + 0.05, marker="v", color=RED, markersize=6)
    has_open_class = (shown[-1], shown[-1]) in survival
    bottom = -0.85 if any(names) else -0.55 if has_open_class else -0.5
    axes.set(xlim=(-0.65, len(shown) - 0.4), ylim=(bottom, 0.25 * len(shown)), aspect="equal")
    axes.set_axis_off()


def life_cycle_graph(axes: Axes, matrix: ProjectionMatrix, symbols: Any = None) -> None:
    """Draw the z-transformed life-cycle graph of a Leslie or stage matrix.

    Each arrow is labelled with its matrix element divided by λ. Births are red and survival is
    blue, and a loop shows the animals that stay in their class. The matrix's own labels appear
    under the classes. A stage matrix is drawn whole. In a Leslie matrix with more than six classes,
    dots stand for the ages that are skipped.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        The axes on which to draw.
    matrix : ProjectionMatrix
        The matrix to draw.
    symbols : array or mapping, optional
        `symbols[i, j]` is the text to write in place of element (i, j), counting from 0.

    Examples
    --------
    >>> import lhtools as lh
    >>> from lhtools import plots
    >>> matrix = lh.ProjectionMatrix([[0, 2], [0.4, 0.8]], staged=True, labels=["young", "adult"])
    >>> figure, (axes,) = plots.panels()
    >>> plots.life_cycle_graph(axes, matrix)
    """

    def arrows_of(part: Array) -> Arrows:
        """Label an arrow for each non-zero element of the survival or the fertility matrix."""
        return {
            (j, i): f"{part[i, j]:.3g}/λ" if symbols is None else f"{symbols[i, j]}/λ"
            for i, j in np.argwhere(part).tolist()
        }

    labels = matrix.labels or [""] * len(matrix.a)
    names = [textwrap.fill(literal(legible(label, "")), 11).replace("$", r"\$") for label in labels]
    draw = _leslie_graph if matrix.is_leslie else stage_graph
    draw(axes, names, arrows_of(matrix.survival), arrows_of(matrix.fertility))
