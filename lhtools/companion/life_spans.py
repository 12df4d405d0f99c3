"""How Figs. 4 and 5 of Mollet (2005) change with the life spans that he assumed."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from lhtools import plots
from lhtools.companion.own_data import name_left_out
from lhtools.companion.parameters import check_number
from lhtools.models.pattern import ElasticityPattern
from lhtools.models.vital_rates import VitalRates

if TYPE_CHECKING:
    from lhtools.companion.figure_widget import FigureWidget

EVERYONE = "all populations"
_KINDS = {
    ("shark", "marine"): "sharks and rays",
    ("turtle", "marine"): "sea turtles",
    ("turtle", "terrestrial"): "freshwater and land turtles",
    ("mammal", "marine"): "marine mammals",
    ("mammal", "terrestrial"): "land mammals",
    ("bird", "marine"): "seabirds",
    ("bird", "terrestrial"): "land birds",
}


def with_life_spans(populations: pd.DataFrame, multiplier: float) -> pd.DataFrame:
    """Multiply the age at last reproduction of each population, and solve it again.

    The change in ω is rounded to whole years, and ω is never below α. A shark whose survival
    follows Mollet's rule, that 1 % of newborns reach age ω, gets the survival for its new ω. Every
    other rate stays as it is.

    Parameters
    ----------
    populations : pandas.DataFrame
        Populations with constant rates, and with the columns of `datasets.appendix1`.
    multiplier : float
        The number by which to multiply ω, from 0.1 to 10.

    Returns
    -------
    pandas.DataFrame
        The same rows with their new rates, and with the columns lambda1, Abar and mu1. The column
        kind names the group and habitat together, as in "seabirds".

    Examples
    --------
    >>> from lhtools import companion, datasets
    >>> sharks = companion.with_life_spans(datasets.appendix1().query("group == 'shark'"), 2)
    >>> int((sharks["mu1"] > 2 * sharks["alpha"]).sum())
    27
    """
    check_number("multiplier", multiplier, 0.1, 10)
    omega = populations["omega"]
    extra_years = np.floor((multiplier - 1) * omega.where(omega < np.inf, 0) + 0.5 + 1e-9)
    changed = populations.assign(omega=np.maximum(omega + extra_years, populations["alpha"]))
    by_rule = (populations["group"] == "shark") & np.isclose(populations["Sa"], 0.01 ** (1 / omega))
    for survival in ("S1", "Sj", "Sa"):
        changed[survival] = changed[survival].mask(by_rule, 0.01 ** (1 / changed["omega"]))
    solved = VitalRates.from_table(changed).solve()
    kinds = [
        "populations of yours" if pd.isna(row) else _KINDS[group, habitat]
        for row, group, habitat in populations[["row", "group", "habitat"]].to_numpy()
    ]
    return changed.assign(lambda1=solved.lambda1, Abar=solved.Abar, mu1=solved.mu1, kind=kinds)


def _described(population: pd.Series, mean_age: str) -> str:
    """Give one population's name, rates and results in a sentence."""
    rates = {"α": "alpha", "ω": "omega", "S₁": "S1", "Sj": "Sj", "Sa": "Sa", "m": "m"}
    rates |= {"λ₁": "lambda1", "Ā" if mean_age == "Abar" else "μ₁": mean_age}
    values = ", ".join(f"{symbol} = {population[column]:.3g}" for symbol, column in rates.items())
    return f" The ring marks **{population['name']}**: {values}."


def life_span_widget(populations: pd.DataFrame, *, stationary: bool = False) -> FigureWidget:
    """Make the triangle of Figs. 4 and 5, with controls for the group and for its life spans.

    Parameters
    ----------
    populations : pandas.DataFrame
        The result of `appendix1_with`. Populations without constant rates are named and left out.
    stationary : bool, optional
        True to begin with the populations held stationary, as in Fig. 5.

    Returns
    -------
    FigureWidget
        The widget.
    """
    from lhtools.companion.figure_widget import FigureWidget

    lacks_rates = populations["m"].isna()
    name_left_out(populations["name"][lacks_rates], "they need constant rates", of="the sliders")
    given = with_life_spans(populations[~lacks_rates].reset_index(drop=True), 1)
    figure, (triangle,) = plots.triangles([""], size=5.8)
    triangle.alpha_contours()
    triangle.ratio_contours(symbol="Ā/α or μ₁/α")
    for group, look in plots.GROUPS.items():
        triangle.points(ElasticityPattern(np.nan, 1, 1), **plots.OPEN, **look, label=f"{group}s")
    triangle.line(ElasticityPattern(np.nan, 1, 1), color="#aaaaaa", label="move from the given ω")
    plots.key(figure)

    def draw(kind: str, multiplier: float, stationary: bool, marked: int) -> str:
        """Draw one group with its new life spans, and count where adult survival ranks first."""
        before = given if kind == EVERYONE else given[given["kind"] == kind]
        after, mean_age = with_life_spans(before, multiplier), "mu1" if stationary else "Abar"
        start, end = (
            ElasticityPattern.from_ages(rows["alpha"], rows[mean_age] - rows["alpha"])
            for rows in (before, after)
        )
        triangle.links(start, end)
        is_own = after["number"].notna()
        for group, look in plots.GROUPS.items():
            members = ~is_own & (after["group"] == group)
            triangle.points(end.take(members), **plots.OPEN, **look, markersize=4.5)
        triangle.points(end.take(is_own), **plots.OWN)
        was, now = ((rows[mean_age] > 2 * rows["alpha"]).sum() for rows in (before, after))
        answer = (
            f"With life spans multiplied by {multiplier:.3g}, adult survival ranks first in "
            f"**{now}** of {len(after)} {kind.removeprefix('all ')}"
            f"{' held stationary' if stationary else ''}, compared with {was} at the given life "
            f"spans. Their rates imply a median λ₁ of {after['lambda1'].median():.3f}."
        )
        if marked in after.index:
            ring = {"markersize": 14, "markeredgewidth": 1.8, "color": plots.INK, "zorder": 5}
            triangle.points(end.take(after.index == marked), **plots.OPEN | ring)
            answer += _described(after.loc[marked], mean_age)
        return answer

    places = ("row " + given["row"].astype(str)).where(given["row"].notna(), "yours")
    entries = sorted(zip(given["name"] + " (" + places + ")", given.index, strict=True))
    widget = FigureWidget(
        draw,
        figure,
        kind=("Group", EVERYONE, [EVERYONE, *given["kind"].unique()]),
        multiplier=("Multiply life spans by", 1, 0.25, 3, 0.05),
        stationary=("Hold the populations stationary (Fig. 5)", stationary),
        marked=("Find a population", -1, [("none", -1), *entries]),
    )

    def show_its_group(change: dict[str, int]) -> None:
        """Switch to the group of a chosen population, if another group is shown."""
        if change["new"] >= 0 and widget.sliders["kind"].value != EVERYONE:
            widget.sliders["kind"].value = given["kind"][change["new"]]

    widget.sliders["marked"].observe(show_its_group, "value")
    return widget
