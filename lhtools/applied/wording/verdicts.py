"""The trend of a population, and its top-ranked vital rate, in sentences."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from lhtools.applied.analysis.assessment import Assessment
from lhtools.applied.analysis.evaluation import STEADY_TOLERANCE, Evaluation, is_steady
from lhtools.applied.analysis.options import UNNAMED_PLAN
from lhtools.applied.analysis.result_table import MATRIX_SUM_COLUMNS, PATTERN_COLUMNS
from lhtools.applied.wording.numbers import CENSUS_NAMES, listed, percent
from lhtools.models.pattern import RATE_NAMES, ElasticityPattern

NEARLY_EQUAL = 0.98  # the ratio of two elasticities above which neither is called the larger


def growth_in_words(lambda1: float, unit: str) -> str:
    """Describe a growth rate in words that follow "the population", as "grows by 2.0 % a year"."""
    if is_steady(lambda1):
        return "is steady"
    return f"{'grows' if lambda1 > 1 else 'falls'} by {100 * abs(lambda1 - 1):,.1f} % a {unit}"


def is_uncertain(numbers: Mapping[str, float]) -> bool:
    """Return whether the interval of λ₁ includes both growth and decline."""
    low, high = (numbers.get(f"lambda1_{end}", np.nan) for end in ("lo", "hi"))
    return bool(low < 1 - 1e-9 and high > 1 + 1e-9)


def chance_in_words(fraction_of_draws: float) -> str:
    """Write a chance that was estimated from draws, which cannot show that anything is certain."""
    return percent(float(np.clip(fraction_of_draws, 1e-9, 1 - 1e-9)))


def trend(numbers: Mapping[str, float], unit: str, subject: str = "The population") -> str:
    """Say whether one population grows or falls, how fast, and whether that is certain."""
    lambda1, chance = numbers["lambda1"], numbers.get("P_decline", np.nan)
    text = growth_in_words(lambda1, unit)
    if is_uncertain(numbers):
        return (
            f"{subject} may grow or decline, and the chance that it declines is "
            f"{percent(chance)}. At the estimated rates, it {text}."
        )
    if lambda1 > 0 and 0.001 < abs(r := np.log(lambda1)) < 0.4:
        text += f", and so {'doubles' if r > 0 else 'halves'} in {np.log(2) / abs(r):.0f} {unit}s"
    if not np.isnan(chance) and numbers["lambda1_lo"] < numbers["lambda1_hi"] - 1e-9:
        text += f". The chance that it declines is {chance_in_words(chance)}"
    return f"{subject} {text}."


def trends(assessment: Assessment) -> list[str]:
    """Give the trend with no change, and then under each plan."""
    if not assessment.knows_trend:
        return ["The trend is not known."]
    unit = assessment.population.unit
    lines = [trend(assessment.baseline.numbers, unit)]
    for name, evaluation in assessment.plans.items():
        subject = "Under the plan it" if name == UNNAMED_PLAN else f"Under “{name}” it"
        lines.append(trend(evaluation.numbers, unit, subject))
    return lines


def _first_rates(elasticities: ElasticityPattern) -> list[str]:
    """Name the rate with the largest elasticity, or those that tie for it."""
    return [name for name, first in zip(RATE_NAMES, elasticities.largest(), strict=True) if first]


def leading_rates(elasticities: ElasticityPattern) -> list[str]:
    """Name the rate with the largest elasticity, and any whose elasticity is nearly as large."""
    lowest = NEARLY_EQUAL * max(elasticities)
    return [name for name, value in zip(RATE_NAMES, elasticities, strict=True) if value >= lowest]


def largest_elasticity(elasticities: ElasticityPattern) -> str:
    """Name the rate with the largest elasticity, and say what that elasticity means."""
    names, leaders = _first_rates(elasticities), leading_rates(elasticities)
    if leaders != names:
        return (
            f"The elasticities of {listed(leaders)} are nearly equal: a 1 % rise in "
            f"{'either' if len(leaders) == 2 else 'any of them'} raises λ₁ by about "
            f"{max(elasticities):.2f} %."
        )
    verb, which = ("has", "it") if len(names) == 1 else ("share", "any one of them")
    return (
        f"{' and '.join(names).capitalize()} {verb} the largest elasticity: a 1 % rise in {which} "
        f"raises λ₁ by about {max(elasticities):.2f} %."
    )


def top_ranked_rate(evaluation: Evaluation) -> str:
    """Name the top-ranked rate of one population, under each census if that decides it."""
    patterns = evaluation.patterns
    if "" in patterns:
        return largest_elasticity(patterns[""])
    if not patterns:
        return "The elasticities of survival cannot be given until the first adult class is named."
    text = "The elasticities depend on the census, which is not known."
    for census, pattern in patterns.items():
        outcome = largest_elasticity(pattern)
        text += f" With a {CENSUS_NAMES[census]}, {outcome[0].lower()}{outcome[1:]}"
    return text


def ranking_by_matrix_sums(evaluation: Evaluation) -> str:
    """Say whether the matrix-element sums rank another rate first, if the census was given."""
    sums = evaluation.matrix_sums.get(evaluation.population.census or "")
    if sums is None or "" not in evaluation.patterns:
        return ""
    elasticities = evaluation.patterns[""]
    by_sums, by_elasticities = listed(_first_rates(sums)), listed(_first_rates(elasticities))
    if by_sums == by_elasticities:
        return f"The matrix-element sums agree: they also rank {by_sums} first."
    if sums.same_leader(elasticities):
        return (
            f"The matrix-element sums rank {by_sums} first, and the elasticities rank "
            f"{by_elasticities} first, so the two differ only in a tie."
        )
    is_close = len(leading_rates(elasticities)) > 1
    return (
        f"The matrix-element sums rank another rate first: they put {by_sums} first, whereas the "
        f"elasticities put {by_elasticities} first{', by a small margin' * is_close}."
    )


def in_words(results: pd.DataFrame) -> str:
    """Say in one sentence which vital rate has the largest elasticity in a table of results.

    Parameters
    ----------
    results : pandas.DataFrame
        The result of `lhtools.analyze`, for one population or many.

    Returns
    -------
    str
    """
    known = results.dropna(subset=PATTERN_COLUMNS)
    if known.empty and results["E_m"].notna().any():
        return "The elasticities need this matrix's census or first adult class; see the note."
    if known.empty:
        return "No elasticities can be given, so no rate can be ranked first; the note says why."
    if len(results) == 1:
        return largest_elasticity(ElasticityPattern(*known[["E_m", "E_Sj", "E_Sa"]].iloc[0]))
    firsts = ElasticityPattern.from_table(known).largest()
    outright = (firsts == 1).sum(axis=1)
    order = [rate for rate in np.argsort(-outright, kind="stable") if outright[rate]]
    parts = [
        f"{RATE_NAMES[rate]} {'' if place else 'has the largest elasticity '}in {outright[rate]:,}"
        for place, rate in enumerate(order)
    ]
    if early_ties := int(((firsts[0] == 0.5) & (firsts[1] == 0.5)).sum()):
        parts.append(f"fertility and juvenile survival tie for first place in {early_ties:,}")
    if other_ties := len(known) - outright.sum() - early_ties:
        parts.append(f"adult survival ties for first place in {other_ties:,}")
    has_several_plans = "plan" in known and known["plan"].nunique() > 1
    rows = "combinations of a population and a plan" if has_several_plans else "populations"
    return f"Of the {len(known):,} {rows} with elasticities, {'; '.join(parts)}."


def _by_plan(results: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield the rows of each named plan, with the words that introduce it."""
    if "plan" not in results:
        yield "", results
        return
    for name, rows in results.groupby("plan", sort=False):
        yield f"Under “{name}”: ", rows


def top_ranked_rates_by_plan(results: pd.DataFrame) -> list[str]:
    """Count the top-ranked rates of many populations, under each plan."""
    return [opening + in_words(rows) for opening, rows in _by_plan(results)]


def rankings_by_matrix_sums(results: pd.DataFrame) -> list[str]:
    """Count the populations in which the matrix-element sums rank another rate first."""
    if "Eb_m" not in results:
        return []
    lines = []
    for opening, rows in _by_plan(results.dropna(subset=PATTERN_COLUMNS + MATRIX_SUM_COLUMNS)):
        if len(rows):
            sums = ElasticityPattern.from_table(rows, "Eb")
            differ = np.sum(~sums.same_leader(ElasticityPattern.from_table(rows)))
            lines.append(
                f"{opening}The matrix-element sums rank another rate first in "
                f"{f'{differ:,}' if differ else 'none'} of the {len(rows):,} populations."
            )
    return lines


def uncertain_trends_by_plan(results: pd.DataFrame) -> list[str]:
    """Count the populations whose interval of λ₁ includes both growth and decline."""
    lines = []
    for opening, rows in _by_plan(results) if "lambda1_lo" in results else []:
        if uncertain := sum(map(is_uncertain, rows.to_dict("records"))):
            lines.append(
                f"{opening}That count is at the estimated rates, and {uncertain:,} of the "
                f"{len(rows):,} may either grow or decline; the table gives each one's chance of "
                "decline."
            )
    return lines


def declines_by_plan(results: pd.DataFrame) -> list[str]:
    """Count the populations that decline under each plan. Every row must have a known trend."""
    lines = []
    for opening, rows in _by_plan(results) if len(results) else []:
        falling = (rows["lambda1"] < 1 - STEADY_TOLERANCE).sum()
        text = f"Of the {len(rows):,} populations with a known trend, "
        text += {0: "none declines", 1: "1 declines"}.get(falling, f"{falling:,} decline")
        if "lambda1_before" in rows:
            falling_before = (rows["lambda1_before"] < 1 - STEADY_TOLERANCE).sum()
            text += f" under the plan, and {falling_before:,} without it"
        lines.append(f"{opening}{text}.")
    return lines


def largest_contribution(table: pd.DataFrame) -> str:
    """Describe the result of `lhtools.compare`."""
    (first, second), (before, after) = table.attrs["names"], table.attrs["lambda1"]
    text = (
        f"λ₁ is {before:.4f} for {first or 'the first'} and {after:.4f} for "
        f"{second or 'the second'}, a difference of {after - before:+.4f} a {table.attrs['unit']}."
    )
    contributions = table.set_index("rate")["contribution"]
    if not contributions.any():
        return text
    rate = contributions.abs().idxmax()
    largest = f"is that of {rate}, {contributions[rate]:+.4f}."
    if not (totals := table.attrs.get("by_rate")):
        return f"{text} The largest contribution {largest}"
    overall = max(totals, key=lambda name: abs(totals[name]))
    return (
        f"{text} Summed over ages, the largest contribution is that of {overall}, "
        f"{totals[overall]:+.4f}. The largest at one age {largest}"
    )
