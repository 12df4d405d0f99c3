"""Appendix 1 on four triangles, as in Figs. 4 and 5."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure

from lhtools.models.pattern import ElasticityPattern
from lhtools.plots.style import GROUPS, INK, MUTED, key
from lhtools.plots.triangle import triangles

_TITLES = ("A  Sharks and rays", "B  Turtles", "C  Mammals", "D  Birds")
_TOLD_APART_BY = {"shark": "alpha", "turtle": "Sa", "mammal": "omega", "bird": "omega"}
_SYMBOLS = {"alpha": "α", "Sa": "Sa", "omega": "ω"}


def four_groups(
    table: pd.DataFrame,
    pattern: ElasticityPattern,
    *,
    alphas: Sequence[float],
    symbol: str = "Ā/α",
    moved_from: ElasticityPattern | None = None,
) -> Figure:
    """Marine populations are filled, terrestrial ones open, demonstration species starred."""
    figure, drawn = triangles(_TITLES)
    for triangle, (group, style) in zip(drawn, GROUPS.items(), strict=True):
        triangle.alpha_contours(alphas)
        triangle.ratio_contours(symbol=symbol)
        rows = table["group"] == group
        if moved_from is not None:
            triangle.links(moved_from.take(rows), pattern.take(rows))
        for habitat, fill in (("marine", style["color"]), ("terrestrial", "white")):
            look = {"markerfacecolor": fill, "markersize": 4.6}
            if habitat == "terrestrial":
                look |= {"markeredgecolor": style["color"], "markeredgewidth": 0.9}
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
    drawn[0].points(nothing, marker="*", markersize=11, color=INK, label="demonstration species")
    if moved_from is not None:
        drawn[0].line(nothing, color="#aaaaaa", linewidth=0.9, label="move from Fig. 4")
    key(figure)
    return figure
