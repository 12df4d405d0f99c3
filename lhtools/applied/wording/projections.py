"""The outcome of a projection in words."""

from collections.abc import Mapping

import pandas as pd

from lhtools.applied.analysis.options import UNNAMED_PLAN, AnalysisOptions, ProjectionOptions
from lhtools.applied.analysis.projection import column_suffixes
from lhtools.applied.wording.numbers import animals, interval_in_words, percent

TOO_FAST = "The population grows too fast for a projection to mean anything."
NO_DENSITY_DEPENDENCE = "These numbers assume that there is no density dependence."


def outcomes(
    table: pd.DataFrame,
    totals: Mapping[str, float],
    options: AnalysisOptions,
    projection: ProjectionOptions,
) -> list[str]:
    """Say how many females there will be with no change, and under each plan."""
    first, last, lines = table.iloc[0], table.iloc[-1], []
    counted = "adult females" if projection.count == "adults" else "females"
    openings = {"": "With no change"}
    for name, suffix in column_suffixes(options).items():
        openings[suffix] = "Under the plan" if name == UNNAMED_PLAN else f"Under “{name}”"
    for suffix, opening in openings.items():
        column = f"females{suffix}"
        text = f"{opening}, {animals(first[column])} {counted} become {animals(last[column])}"
        text += f" by year {last['year']:g}"
        if f"{column}_lo" in table:
            ends = interval_in_words((last[f"{column}_lo"], last[f"{column}_hi"]), animals)
            text += f" (95 % of runs: {ends})"
        for fate in ("removed", "spared"):
            if (total := totals.get(fate + suffix, 0)) >= 0.5:
                text += f", with {animals(total)} {fate} in all"
        if projection.threshold:
            risk = percent(last[f"P_below{suffix}"])
            text += f". The risk of falling below {projection.threshold:g} by then is {risk}"
        lines.append(f"{text}.")
    return lines
