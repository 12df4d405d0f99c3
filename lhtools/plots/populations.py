"""Drawings of Appendix 1, with a colour and a marker for each of its four groups."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lhtools import datasets
from lhtools.models.checks import Numbers
from lhtools.models.pattern import ElasticityPattern
from lhtools.models.vital_rates import VitalRates
from lhtools.plots.style import GROUPS, INK, MUTED, OPEN, key, log_axis, new_figure
from lhtools.plots.triangle import STAR, Triangle, triangles

_TITLES = ("A  Sharks and rays", "B  Turtles", "C  Mammals", "D  Birds")
_TOLD_APART_BY = {"shark": "alpha", "turtle": "Sa", "mammal": "omega", "bird": "omega"}
_TAIL = {"linewidth": 0.8, "alpha": 0.55}
MOST_STARS = 20  # more are not numbered
LEAST_MOVE = 0.1  # shorter tails would only crowd the points
_SYMBOLS = {"alpha": "α", "Sa": "Sa", "omega": "ω"}


def by_group(axes: Axes, x: Numbers, y: Numbers, groups: Numbers, **style: Any) -> None:
    """A scatter plot, in which `groups` says whether each is a shark, turtle, mammal or bird."""
    for group, look in GROUPS.items():
        rows = np.asarray(groups) == group
        points = np.asarray(x)[rows], np.asarray(y)[rows]
        axes.plot(*points, label=f"{group}s", **(OPEN | look | style))


def four_groups(
    table: pd.DataFrame,
    pattern: ElasticityPattern,
    *,
    alphas: Sequence[float],
    symbol: str = "Ā/α",
    moved_from: ElasticityPattern | None = None,
) -> Figure:
    """Marine populations are filled, terrestrial ones open, demonstration species starred."""
    figure, drawn = triangles(_TITLES, size=5)
    for triangle, (group, style) in zip(drawn, GROUPS.items(), strict=True):
        triangle.alpha_contours(alphas)
        triangle.ratio_contours(symbol=symbol)
        rows = table["group"] == group
        if moved_from is not None:
            far = rows & (pattern.distance(moved_from) > LEAST_MOVE)
            triangle.links(moved_from.take(far), pattern.take(far), color=style["color"], **_TAIL)
        for habitat, fill in (("marine", style["color"]), ("terrestrial", "none")):
            edge = {"markeredgecolor": style["color"], "markeredgewidth": 0.8}
            look = {"markerfacecolor": fill, "markersize": 3.8} | edge
            triangle.points(pattern.take(rows & (table["habitat"] == habitat)), **style, **look)
        starred = rows & table["demonstration"]
        rate = _TOLD_APART_BY[group]
        names = table.loc[starred, "name"].str.replace(r"Scalloped h(\w+).*", r"H\1", regex=True)
        values = table.loc[starred, rate]
        labels = [f"{n}, {_SYMBOLS[rate]} = {v:g}" for n, v in zip(names, values, strict=True)]
        triangle.stars(pattern.take(starred), labels)
    nothing = pattern.take(slice(0))
    drawn[0].points(nothing, color=MUTED, label="marine (filled)")
    drawn[0].points(nothing, color="white", markeredgecolor=INK, label="terrestrial (open)")
    drawn[0].points(nothing, **STAR, label="named population")
    if moved_from is not None:
        drawn[0].line(nothing, color=MUTED, **_TAIL, label=f"move of over {LEAST_MOVE}")
    key(figure)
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
