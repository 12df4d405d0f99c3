"""Drawings of Appendix 1, with a colour and a marker for each of its four groups."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from lhtools import datasets, display
from lhtools.models.checks import Numbers
from lhtools.models.pattern import ElasticityPattern
from lhtools.models.vital_rates import VitalRates
from lhtools.plots.style import GROUPS, INK, MUTED, OPEN, Look, key, log_axis, new_figure
from lhtools.plots.triangle import STAR, Triangle, triangles

_TITLES = ("A  Sharks and rays", "B  Turtles", "C  Mammals", "D  Birds")
_TOLD_APART_BY = {"shark": "alpha", "turtle": "Sa", "mammal": "omega", "bird": "omega"}
_TAIL: Look = {"linewidth": 1.2, "alpha": 0.7}
MOST_STARS = 20  # more are not numbered


def by_group(axes: Axes, x: Numbers, y: Numbers, groups: Numbers, **style: Any) -> None:
    """A scatter plot, in which `groups` says whether each is a shark, turtle, mammal or bird."""
    for group, look in GROUPS.items():
        rows = np.asarray(groups) == group
        points = np.asarray(x)[rows], np.asarray(y)[rows]
        axes.plot(*points, label=f"{group}s", **(OPEN | look | style))


def _ages(pattern: ElasticityPattern) -> tuple[Numbers, Numbers]:
    """α and Ā/α, which a pattern fixes (eq. A2.13)."""
    return pattern.juvenile / pattern.fertility, 1 + pattern.adult / pattern.juvenile


def four_groups(
    table: pd.DataFrame,
    pattern: ElasticityPattern,
    *,
    alphas: Sequence[float],
    symbol: str = "Ā/α",
    moved_from: ElasticityPattern | None = None,
) -> Figure:
    """A row for each group: its triangle, and the same points spread out by α and Ā/α."""
    figure = new_figure(10.5, 13.6)
    alpha, ratio = _ages(pattern)
    turn = table.groupby(["group", "alpha"]).cumcount().to_numpy()
    alpha = alpha * (1 + 0.1 * np.sin(2.4 * turn) / np.sqrt(alpha))  # so that equals do not hide
    for row, (group, style) in enumerate(GROUPS.items()):
        bottom = 0.76 - 0.243 * row
        triangle = Triangle(figure, (0.01, bottom, 0.36, 0.24), _TITLES[row])
        triangle.alpha_contours(alphas)
        triangle.ratio_contours(symbol=symbol)
        axes = figure.add_axes((0.45, bottom + 0.035, 0.535, 0.172))
        axes.axhline(2, color=INK, linewidth=0.9, linestyle="--")
        axes.set(xlabel="Age at first reproduction, α (years)", ylabel=symbol)
        log_axis(axes.xaxis, [1, 2, 5, 10, 20, 35])
        log_axis(axes.yaxis, [1, 1.25, 1.5, 2, 3, 5, 10])

        members = table["group"] == group
        start = _ages(moved_from or pattern)[1][members]
        axes.vlines(alpha[members], start, ratio[members], color=style["color"], **_TAIL)
        highest = max(2, *start, *ratio[members])
        axes.set(xlim=(0.85, 40), ylim=(0.98, 1.1 * highest))
        for habitat, fill in (("marine", style["color"]), ("terrestrial", "none")):
            rows = members & (table["habitat"] == habitat)
            look: Look = OPEN | style | {"markerfacecolor": fill, "markeredgecolor": style["color"]}
            triangle.points(pattern.take(rows), **look, markersize=3)
            axes.plot(alpha[rows], ratio[rows], **look)
        rate = _TOLD_APART_BY[group]
        named = np.flatnonzero(members & table["demonstration"])
        for place, marker in zip(named, cycle("*Dpv")):
            one = table.iloc[place]
            label = f"{one['name']}, {display.symbol(rate)} = {one[rate]:g}"
            look = OPEN | STAR | {"marker": marker, "markersize": 13 if marker == "*" else 9}
            axes.plot(alpha[place], ratio[place], **look, label=label)
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, fontsize=8, borderaxespad=0)

    entries = [
        Line2D([], [], marker="o", linestyle="", color=MUTED, markerfacecolor=fill, label=label)
        for label, fill in {"marine (filled)": MUTED, "terrestrial (open)": "none"}.items()
    ]
    entries.append(Line2D([], [], color=INK, ls="--", lw=0.9, label="adult survival leads above"))
    if moved_from is not None:
        entries.append(Line2D([], [], color=MUTED, **_TAIL, label="tail back to Ā/α"))
    figure.legend(handles=entries, loc="lower center", ncols=4)
    return figure


def overview(table: pd.DataFrame, results: pd.DataFrame, starred_rows: Sequence[int]) -> Figure:
    """The two ages of every population, and the same populations in the triangle."""
    figure = new_figure(10.5, 5.6)
    axes = figure.add_axes((0.065, 0.19, 0.36, 0.72))
    triangle = Triangle(figure, (0.45, 0.05, 0.55, 0.93), "B  The pattern they give")
    triangle.alpha_contours()
    triangle.ratio_contours()
    pattern = ElasticityPattern.from_ages(results["alpha"], results["Abar"] - results["alpha"])
    aside = table["group"].map(dict(zip(GROUPS, (0.94, 0.98, 1.02, 1.06), strict=True)))
    aside = aside.where(results["alpha"] <= 4, 1)  # along the line Ā = 2α, so that none crosses it
    by_group(axes, results["alpha"] * aside, results["Abar"] * aside, table["group"], markersize=4)
    for group, style in GROUPS.items():
        look = OPEN | style | {"markeredgecolor": style["color"], "markersize": 3.6}
        triangle.points(pattern.take(table["group"] == group), **look)
    starred = table["row"].isin(starred_rows)
    triangle.stars(pattern.take(starred), table["name"][starred].tolist()[:4])
    axes.plot([0.8, 45], [1.6, 90], "--", color=INK, linewidth=0.9)
    axes.text(0.85, 66, "Above Ā = 2α:\nadult survival matters most", va="center")
    axes.text(
        43, 1.5, "Below it: juvenile survival does\n(tied with fertility at α = 1)", ha="right"
    )
    axes.set(xlabel="Age at first reproduction, α (years)", ylabel="Mean age of mothers, Ā (years)")
    log_axis(axes.xaxis, [1, 2, 5, 10, 20, 35])
    log_axis(axes.yaxis, [1, 2, 5, 10, 20, 50])
    figure.text(0.065, 0.938, f"A  Two ages of {len(table)} populations", weight="bold", size=10.5)
    key(figure)
    return figure


def among_others(yours: ElasticityPattern, names: Sequence[str]) -> Figure:
    """The triangle, with your populations as stars among the 240 of Appendix 1."""
    table = datasets.appendix1()
    others = VitalRates.from_table(table).solve().pattern
    figure, (triangle,) = triangles([""], size=6.8)
    triangle.alpha_contours()
    triangle.ratio_contours()
    for group, look in GROUPS.items():
        members = others.take(table["group"] == group)
        triangle.points(members, **look, markersize=4.5, alpha=0.5, label=f"{group}s")
    if len(names) > MOST_STARS:
        triangle.points(yours, color=INK, marker="*", markersize=7, rasterized=True, label="yours")
    elif len(names):
        triangle.stars(yours, names if len(names) <= 4 else [], markersize=15)
    key(figure)
    return figure
