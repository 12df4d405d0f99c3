"""Drawings of one population: its life cycle, its elasticities by age, and its future."""

import textwrap
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Circle, FancyArrowPatch
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from lhtools.plots.style import BLUE, COLORS, INK, MUTED, ORANGE, RED, Look, legible

RADIUS = 0.16
Arrows = Mapping[tuple[int, int], str]  # from class, to class: the label


def _arrow(axes: Axes, start: int, end: int, label: str, births: bool) -> None:
    """Births pass above the row. Survival runs along it, and loops or jumps below."""
    side, color = (1, RED) if births else (-1, BLUE)
    look: Look = {"arrowstyle": "-|>", "mutation_scale": 10, "shrinkA": 0, "shrinkB": 0}
    ends, bend = ((start + RADIUS, 0.0), (end - RADIUS, 0.0)), 0.0
    place = ((start + end) / 2, 0.09)
    if start == end:
        ends, bend = ((start - 0.1, side * 0.13), (end + 0.1, side * 0.13)), -1.9 * side
        place = (start, side * 0.42)
    elif births or end != start + 1:
        height = 0.08 + 0.16 * abs(end - start)
        ends = (start, side * RADIUS), (end, side * RADIUS)
        bend = 2 * height * side / (start - end)
        place = ((start + end) / 2, side * (RADIUS + height))
    axes.add_patch(FancyArrowPatch(*ends, connectionstyle=f"arc3,rad={bend}", color=color, **look))
    box = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
    axes.text(*place, label, ha="center", va="center", color=color, fontsize=8.5, bbox=box)


def stage_graph(axes: Axes, names: Sequence[str], survival: Arrows, births: Arrows) -> None:
    """Stages in a row, with survival in blue beside and below them, and births above."""
    spans = [[abs(a - b) for a, b in arrows if b != a + 1] for arrows in (survival, births)]
    down, up = (0.34 + 0.16 * max([1, *span]) for span in spans)
    for x, name in enumerate(names):
        axes.add_patch(Circle((x, 0), RADIUS, facecolor="white", edgecolor=INK, zorder=3))
        axes.text(x, 0, str(x + 1), ha="center", va="center")
        axes.text(x, -down - 0.03, name, ha="center", va="top", fontsize=8.5)
    for arrows in (survival, births):
        for (start, end), label in arrows.items():
            _arrow(axes, start, end, label, arrows is births)
    axes.set(xlim=(-0.5, len(names) - 0.5), ylim=(-down - 0.3, up + 0.1), aspect="equal")
    axes.set_axis_off()


def elasticity_bars(axes: Axes, by_age: pd.DataFrame) -> None:
    """From `lh.elasticities_by_age`: survival as bars, and fertility as points."""
    named = by_age.index.name == "stage"
    where = np.arange(len(by_age), dtype=float) if named else by_age.index.to_numpy(float)
    gaps = np.diff(where, append=where[-1] + (where[-1] - where[-2] if len(where) > 1 else 1))
    by_class = named or by_age.index.name == "class"
    place: Look = {"width": 0.8} if by_class else {"width": 0.9 * gaps, "align": "edge"}
    axes.bar(where, by_age["survival"], color=BLUE, label="survival", **place)
    breeds = by_age["fertility"] > 0
    look: Look = {"color": ORANGE, "markeredgecolor": INK, "markeredgewidth": 0.4, "clip_on": False}
    axes.plot(where[breeds], by_age["fertility"][breeds], "o", label="fertility", **look)
    axes.set(xlabel="Class" if by_class else "Age (years)", ylabel="Elasticity of λ₁")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    if named:
        names = [legible(name, str(place)) for place, name in enumerate(by_age.index, 1)]
        axes.set_xticks(where, [textwrap.fill(name, 11) for name in names], fontsize=8.5)
        axes.set_xlabel("")


def projection_lines(axes: Axes, table: pd.DataFrame) -> None:
    """From `lh.project`: the numbers with no change and under each plan, with any bands."""
    looks = {"females": ("no change", MUTED, "--")}
    bands = [f"{column}_{end}" for column in table for end in ("lo", "hi")]
    plans = [c for c in map(str, table) if c.startswith("females_") and c not in bands]
    for place, column in enumerate(plans):
        name = legible(column.removeprefix("females_"), f"plan {place + 1}")
        looks[column] = (
            "the plan" if name == "plan" else name,
            COLORS[place % 6],
            ["-", "-.", ":"][place % 3],
        )
    for column, (label, color, dashes) in looks.items():
        if column in table:
            axes.plot(table["year"], table[column], dashes, color=color, label=label)
        if f"{column}_lo" in table:
            band = table[f"{column}_lo"], table[f"{column}_hi"]
            axes.fill_between(table["year"], *band, color=color, alpha=0.15, linewidth=0)
    axes.set(xlabel="Years from now", ylabel="Females", ylim=0)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
