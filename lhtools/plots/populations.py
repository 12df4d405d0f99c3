"""Plots of the populations in Appendix 1, with a colour and a marker for each group."""

from collections.abc import Sequence
from string import ascii_lowercase, ascii_uppercase
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from lhtools import datasets, display
from lhtools.errors import InputError
from lhtools.models.checks import Numbers
from lhtools.models.pattern import ElasticityPattern
from lhtools.models.vital_rates import VitalRates
from lhtools.plots.annotations import MOST_NUMBERED, OWN, name_key, own_points
from lhtools.plots.style import (
    GROUPS,
    INK,
    MUTED,
    OPEN,
    Look,
    key,
    legible,
    log_axis,
    new_figure,
    panels,
)
from lhtools.plots.triangle import STAR, Triangle, triangles

_TITLES = {"shark": "Sharks and rays", "turtle": "Turtles", "mammal": "Mammals", "bird": "Birds"}
_DISTINGUISHING_RATE = {"shark": "alpha", "turtle": "Sa", "mammal": "omega", "bird": "omega"}
_OLD_POINT: Look = OWN | {"markerfacecolor": "white", "markersize": 4.5}
_CHANGE_LINE: Look = {"linewidth": 0.8, "alpha": 0.7}
MOST_STARS = MOST_NUMBERED
MOST_PANELS = 12  # any further groups share the last panel


def by_group(axes: Axes, x: Numbers, y: Numbers, groups: Numbers, **style: Any) -> None:
    """Draw a scatter plot with a colour and a marker for each group of animals.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        The axes on which to draw.
    x, y : array
        The coordinates of each population.
    groups : array of str
        The group of each population. Groups other than "shark", "turtle", "mammal" and "bird" are
        drawn as yellow diamonds.
    **style
        Properties of a Matplotlib line, such as `color`, `marker` and `label`.
    """
    for group, group_style in GROUPS.items():
        rows = np.asarray(groups) == group
        points = np.asarray(x)[rows], np.asarray(y)[rows]
        look: Look = OPEN | group_style | {"label": f"{group}s"} | style
        axes.plot(*points, **look)
    if (others := ~np.isin(np.asarray(groups, str), list(GROUPS))).any():
        axes.plot(np.asarray(x)[others], np.asarray(y)[others], label="other groups", **OWN)


def _panels(table: pd.DataFrame) -> list[tuple[str, str, pd.Series]]:
    """Return the title, the group and the members of each panel: Mollet's four, then any others."""
    groups = table["group"].fillna("no group")
    names = list(dict.fromkeys([*GROUPS, *groups]))
    if len(names) > MOST_PANELS:
        groups = groups.where(groups.isin(names[: MOST_PANELS - 1]), "other groups")
        names = [*names[: MOST_PANELS - 1], "other groups"]
    titles = [_TITLES.get(name) or legible(name, "your group") for name in names]
    return [
        (f"{letter}  {title[:1].upper()}{title[1:]}", name, groups == name)
        for letter, title, name in zip(ascii_uppercase, titles, names, strict=False)
    ]


def _own_numbers(table: pd.DataFrame) -> pd.Series:
    """Return the number of each of a reader's own populations, and 0 for each of Mollet's."""
    if "number" in table:
        return table["number"].fillna(0).astype(int)
    is_own = ~(table["group"].isin(list(GROUPS)) & table["habitat"].isin(["marine", "terrestrial"]))
    return is_own.cumsum() * is_own


def _name_own(figure: Figure, table: pd.DataFrame) -> None:
    """List the names of a reader's own populations under a figure."""
    numbers = _own_numbers(table)
    if numbers.any():
        name_key(figure, table["name"][numbers > 0].tolist(), numbers[numbers > 0].tolist())


def _alpha_and_ratio(pattern: ElasticityPattern) -> tuple[Numbers, Numbers]:
    """Return α and Ā/α, which the ratios of the elasticities determine (eq. A2.13)."""
    return pattern.juvenile / pattern.fertility, 1 + pattern.adult / pattern.juvenile


def _habitat_markers(group: str) -> dict[str, Look]:
    """Return the group's marker for each habitat: filled for marine, open for terrestrial."""
    if group not in GROUPS:
        return {}
    color = GROUPS[group]["color"]
    outline: Look = OPEN | GROUPS[group] | {"markeredgecolor": color}
    return {"marine": outline | {"markerfacecolor": color}, "terrestrial": outline}


def _habitat_key(figure: Figure, table: pd.DataFrame, symbol: str, *more_entries: Line2D) -> None:
    """Add a legend for the markers and for the line on which the two survivals are tied."""
    entries = [
        Line2D([], [], marker="o", linestyle="", color=MUTED, markerfacecolor=fill, label=label)
        for label, fill in {"marine": MUTED, "terrestrial or freshwater": "none"}.items()
    ]
    tie = f"{symbol} = 2: above it, adult survival ranks first"
    entries.append(Line2D([], [], color=INK, linestyle="--", linewidth=0.9, label=tie))
    location: Any = "outside lower center" if figure.get_layout_engine() else "lower center"
    entries += more_entries
    if _own_numbers(table).any():
        entries.append(Line2D([], [], **OWN, label="your populations"))
    figure.legend(handles=entries, loc=location, ncols=4 if len(entries) <= 4 else 3)
    _name_own(figure, table)


def _demonstration_names(populations: pd.DataFrame, rate: str) -> list[str]:
    """Name each demonstration population by its species and the rate that sets it apart."""
    species = populations["name"].str.replace(r" \(.*\)", "", regex=True)
    species = species.replace("Scalloped hammerhead", "Hammerhead")  # as in the source
    return [
        f"{name}, {display.symbol(rate)} = {value:g}"
        for name, value in zip(species, populations[rate], strict=True)
    ]


def four_groups(
    table: pd.DataFrame,
    pattern: ElasticityPattern,
    *,
    alphas: Sequence[float],
    symbol: str = "Ā/α",
    moved_from: ElasticityPattern | None = None,
) -> Figure:
    """Draw a triangle for each group of animals, as in Figs. 4 and 5 of Mollet (2005).

    Your own populations are numbered, and named under the figure. Each group other than Mollet's
    four gets a triangle of its own.

    Parameters
    ----------
    table : pandas.DataFrame
        The populations, with the columns of `datasets.appendix1` or `companion.appendix1_with`.
    pattern : ElasticityPattern
        The pattern of each row.
    alphas : sequence of float
        The ages at first reproduction, in years, at which to draw contours.
    symbol : str, optional
        The name of the ratio on the dashed contour, such as "μ₁/α".
    moved_from : ElasticityPattern, optional
        Another pattern for each row, which a line joins to its point.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, with a triangle for each group and a legend.
    """
    group_panels, numbers = _panels(table), _own_numbers(table)
    titles = [title for title, *_ in group_panels]
    figure, group_triangles = triangles(titles, size=5.8, key_rows=int(numbers.any()))
    for triangle, (_, group, members) in zip(group_triangles, group_panels, strict=True):
        triangle.alpha_contours(alphas)
        triangle.ratio_contours(symbol=symbol)
        own, published = members & (numbers > 0), members & (numbers == 0)
        if moved_from is not None:
            triangle.links(moved_from.take(published), pattern.take(published))
            triangle.links(moved_from.take(own), pattern.take(own), color=INK, linewidth=1.2)
            moved = own & (moved_from.distance(pattern) > 1e-9)
            triangle.points(moved_from.take(moved), **_OLD_POINT)
        for habitat, marker in _habitat_markers(group).items():
            rows = published & (table["habitat"] == habitat)
            triangle.points(pattern.take(rows), **marker, markersize=4.2)
        if (starred := published & table["demonstration"].eq(True)).any():
            names = _demonstration_names(table[starred], _DISTINGUISHING_RATE[group])
            letters = ascii_lowercase if numbers.any() else ()  # the numbers are the reader's
            triangle.stars(pattern.take(starred), names, labels=letters, markersize=14)
        triangle.own_points(pattern.take(own), numbers[own].tolist())
    entries = [Line2D([], [], **OPEN | STAR, label="demonstration population")]
    if moved_from is not None and (moved_from.distance(pattern)[numbers > 0] > 1e-9).any():
        entries.append(Line2D([], [], **_OLD_POINT, label="published point, replaced by yours"))
    _habitat_key(figure, table, symbol, *entries)
    return figure


def ratios_by_group(
    table: pd.DataFrame,
    pattern: ElasticityPattern,
    *,
    symbol: str = "Ā/α",
    moved_from: ElasticityPattern | None = None,
) -> Figure:
    """Plot Ā/α against α, with a panel for each group of animals.

    Populations with the same α are moved slightly sideways, so that they do not hide one another.

    Parameters
    ----------
    table : pandas.DataFrame
        The populations, with the columns of `datasets.appendix1`.
    pattern : ElasticityPattern
        The pattern of each row, from which α and the ratio are calculated.
    symbol : str, optional
        The name of the ratio, for the vertical axis.
    moved_from : ElasticityPattern, optional
        Another pattern for each row, whose ratio a vertical line joins to its point.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, with a panel for each group and a legend.
    """
    group_panels, numbers = _panels(table), _own_numbers(table)
    rows_of_panels = -(-len(group_panels) // 2)
    figure, group_axes = panels(rows_of_panels, 2, size=(4.8, 3.2), sharex=True, sharey=True)
    alpha, ratio = _alpha_and_ratio(pattern)
    repeat = table.groupby(["group", "alpha"], dropna=False).cumcount().to_numpy()
    spread = 0.1 / np.sqrt(np.maximum(alpha, 1))
    alpha = alpha * (1 + spread * np.sin(2.4 * repeat))  # so that equals do not hide
    for axes, (title, group, members) in zip(group_axes, group_panels, strict=False):
        axes.axhline(2, color=INK, linewidth=0.9, linestyle="--")
        if moved_from is not None:
            start = _alpha_and_ratio(moved_from)[1][members]
            axes.vlines(alpha[members], start, ratio[members], color=MUTED, **_CHANGE_LINE)
        for habitat, marker in _habitat_markers(group).items():
            rows = members & (numbers == 0) & (table["habitat"] == habitat)
            axes.plot(alpha[rows], ratio[rows], **marker)
        own = members & (numbers > 0)
        axes.plot(alpha[own], ratio[own], **OWN)
        axes.set(title=title, xlabel="Age at first reproduction, α (years)", ylabel=symbol)
    log_axis(group_axes[0].xaxis, [1, 2, 5, 10, 20, 35])
    log_axis(group_axes[0].yaxis, [1, 1.5, 2, 3, 5, 10])
    for axes in group_axes:
        axes.label_outer()
    if len(group_panels) % 2:
        group_axes[-1].set_visible(False)
        group_axes[-3].tick_params(labelbottom=True)
    for axes, (*_, members) in zip(group_axes, group_panels, strict=False):
        own = members & (numbers > 0)
        own_points(axes, alpha[own], ratio[own], numbers[own].tolist())
    change_line = Line2D([], [], color=MUTED, **_CHANGE_LINE, label="change from Ā/α")
    _habitat_key(figure, table, symbol, *([] if moved_from is None else [change_line]))
    return figure


def overview(table: pd.DataFrame, results: pd.DataFrame, starred_rows: Sequence[int]) -> Figure:
    """Plot Ā against α for every population, beside the same populations in the triangle.

    Parameters
    ----------
    table : pandas.DataFrame
        The populations, with the columns of `datasets.appendix1`.
    results : pandas.DataFrame
        The columns alpha and Abar, in years, with the same index as `table`.
    starred_rows : sequence of int
        The populations to mark with stars, by their number in the column row. The first four are
        named.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, with two panels and a legend.
    """
    figure = new_figure(10.5, 5.6)
    axes = figure.add_axes((0.065, 0.19, 0.36, 0.72))
    triangle = Triangle(figure, (0.45, 0.05, 0.55, 0.93), "B  Their elasticity patterns")
    triangle.alpha_contours()
    triangle.ratio_contours()
    pattern = ElasticityPattern.from_ages(results["alpha"], results["Abar"] - results["alpha"])
    offset = table["group"].map(dict(zip(GROUPS, (0.94, 0.98, 1.02, 1.06), strict=True)))
    offset = offset.where(
        results["alpha"] <= 4, 1
    )  # along the line Ā = 2α, so that none crosses it
    by_group(
        axes, results["alpha"] * offset, results["Abar"] * offset, table["group"], markersize=4
    )
    for group, style in GROUPS.items():
        marker = OPEN | style | {"markeredgecolor": style["color"], "markersize": 3.6}
        triangle.points(pattern.take(table["group"] == group), **marker)
    starred = table["row"].isin(starred_rows)
    triangle.stars(pattern.take(starred), table["name"][starred].tolist()[:4])
    axes.plot([0.8, 45], [1.6, 90], "--", color=INK, linewidth=0.9)
    axes.text(0.85, 66, "Above Ā = 2α,\nadult survival ranks first", va="center")
    below = "Below it, juvenile survival ranks first\n(tied with fertility at α = 1)"
    axes.text(50, 1.3, below, ha="right")
    axes.set(xlabel="Age at first reproduction, α (years)", ylabel="Mean age of mothers, Ā (years)")
    log_axis(axes.xaxis, [1, 2, 5, 10, 20, 35])
    log_axis(axes.yaxis, [1, 2, 5, 10, 20, 50])
    figure.text(0.065, 0.943, f"A  Two ages of {len(table)} populations", weight="bold", size=10.5)
    key(figure)
    return figure


def among_others(
    yours: ElasticityPattern,
    names: Sequence[str],
    *,
    width_mm: float = 172.72,
    published: bool = True,
) -> Figure:
    """Draw your populations as stars in the triangle, among the 240 of Mollet's Appendix 1.

    Parameters
    ----------
    yours : ElasticityPattern
        The patterns of your populations.
    names : sequence of str
        The name of each. The first 20 stars are numbered, and named under the figure.
    width_mm : float, optional
        The width of the figure, in millimetres. It may be as narrow as a journal's column of
        85 mm, and no text is then smaller than 7 pt.
    published : bool, optional
        False to draw your populations alone.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, with one triangle and a legend.

    Raises
    ------
    InputError
        If the width is not between 80 and 500 mm.
    """
    if not 80 <= width_mm <= 500:
        raise InputError(f"width_mm = {width_mm!r}: give a number from 80 to 500")
    inches = width_mm / 25.4
    scale = min(inches / 6.8, 1) ** 0.7  # of the markers
    figure, (triangle,) = triangles([""], size=inches, key_rows=0 if published else -1)
    triangle.alpha_contours()
    triangle.ratio_contours()
    if published:
        table = datasets.appendix1()
        others = VitalRates.from_table(table).solve().pattern
        for group, style in GROUPS.items():
            members = others.take(table["group"] == group)
            triangle.points(members, **style, markersize=4.5 * scale, alpha=0.5, label=f"{group}s")
        key(figure, size=9 if inches > 4.5 else 7)
    every = ElasticityPattern(*np.atleast_1d(*np.broadcast_arrays(*yours)))
    numbered = np.arange(len(every.adult)) < MOST_NUMBERED
    star: Look = STAR | {"markerfacecolor": OWN["markerfacecolor"], "markeredgewidth": 0.6}
    if not numbered.all():
        triangle.points(every.take(~numbered), **star | {"markersize": 8 * scale}, rasterized=True)
    if len(names):
        triangle.stars(every.take(numbered), **star | {"markersize": 13 * scale})
    name_key(figure, list(names))
    return figure
