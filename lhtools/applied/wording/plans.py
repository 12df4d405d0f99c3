"""Plans, and the changes that a target requires, in words."""

from typing import NamedTuple

import numpy as np

from lhtools.applied.analysis.assessment import Assessment
from lhtools.applied.analysis.evaluation import Evaluation
from lhtools.applied.analysis.required_changes import (
    MULTIPLIER_COLUMNS,
    RequiredChange,
    TargetedRate,
)
from lhtools.applied.notes.phrases import Obstacle, describe_obstacle
from lhtools.applied.population.classes import describe_ages
from lhtools.applied.population.plans import Change, Plan
from lhtools.applied.population.populations import YEARS_IN
from lhtools.applied.wording.numbers import (
    CENSUS_NAMES,
    animals,
    interval_in_words,
    percent,
    signed_change,
    with_interval,
)
from lhtools.models.pattern import RATE_NAMES


class TextTable(NamedTuple):
    """A table whose cells are ready to show."""

    header: list[str]
    rows: list[list[str]]


def _rate_in_words(change: Change, of_matrix: bool) -> str:
    if change.at_every_age:
        return change.rate
    return f"the {change.rate} of {describe_ages(change.ages, of_matrix)}"


def plan_in_words(plan: Plan, of_matrix: bool) -> str:
    """Say what a plan multiplies, as in "the survival of ages 1-6 by 0.9"."""
    parts = [f"{_rate_in_words(change, of_matrix)} by {change.multiplier:g}" for change in plan]
    return ", and ".join(parts) or "nothing"


def targeted_in_words(targeted: TargetedRate, of_matrix: bool) -> str:
    """Name a rate that could meet a target, as in "adult survival" or "survival of ages 1-6"."""
    if targeted.column in MULTIPLIER_COLUMNS:
        return RATE_NAMES[MULTIPLIER_COLUMNS.index(targeted.column)]
    if targeted.is_stage:
        if targeted.ages.casefold() in ("juveniles", "adults"):  # these may be only some of them
            return f"survival of the stage “{targeted.ages}”"
        return f"survival of {targeted.column if targeted.ages[0].isdigit() else targeted.ages}"
    return f"survival of {describe_ages(targeted.ages, of_matrix)}"


def aim_in_words(assessment: Assessment) -> str:
    """Introduce the required changes, as in "To stop the decline", with no punctuation after it."""
    main = assessment.main
    aim = f"To reach λ₁ = {main.target:g}"
    if main.target == 1:
        aim = (
            "To stop the decline"
            if main.numbers["lambda1"] < 1
            else "To hold the population steady"
        )
    if main.plan:
        return f"{aim}, in addition to the plan"
    return f"{aim} without a plan" if assessment.plans else aim


def _change_in_words(change: RequiredChange, census: str) -> str:
    """Give one required change with its interval, or the reason why there is none."""
    multiplier, obstacle = change.by_census[census]
    if obstacle == Obstacle.NEEDS_FIRST_ADULT:
        return "needs the first adult class"
    if np.isnan(multiplier):
        text = f"out of reach: {describe_obstacle(change.targeted.column, obstacle)}"
        if change.interval and change.out_of_reach < 1:
            ends = interval_in_words(change.interval, signed_change)
            text += f" (but {ends} in {percent(1 - change.out_of_reach)} of draws)"
        return text
    text = with_interval(multiplier, change.interval, signed_change)
    if change.out_of_reach:
        text += f"; out of reach in {percent(change.out_of_reach)} of draws"
    return text


def _instantaneous_rate(multiplier: float) -> str:
    return f"{np.log(1 / min(multiplier, 1)):#.3g}" if multiplier else "∞"


def _in_practice(assessment: Assessment, change: RequiredChange) -> str:
    """Express a change in survival as a harvest, or as deaths to prevent."""
    multiplier, unit = change.multiplier, assessment.population.unit
    if not np.isnan(change.deaths_to_prevent):
        return f"prevent {100 * change.deaths_to_prevent:.1f} % of the deaths at each of those ages"
    if change.targeted.rate != "survival" or not multiplier < 1:
        return ""
    interval = change.interval and (change.interval[1], change.interval[0])
    rate = with_interval(multiplier, interval, lambda kept: f"{100 * max(1 - kept, 0):.1f} %")
    text = f"harvest {rate} a {unit}"
    if unit != "year" and unit in YEARS_IN:
        text += f", or {100 * (1 - multiplier ** (1 / YEARS_IN[unit])):.1f} % a year"
    if multiplier:
        instantaneous = _instantaneous_rate(multiplier)
        if interval and not np.isnan(interval).any():
            instantaneous += f", {interval_in_words(interval, _instantaneous_rate)}"
        text += f" (instantaneous rate F = {instantaneous})"
    if harvest := assessment.first_year_harvest(change):
        text += f": {with_interval(*harvest, animals)} females in the first {unit}"
    if below_target := assessment.main.below_target:
        text += f"; {percent(below_target)} of draws allow no harvest at all"
    return text


def harvest_explanation(assessment: Assessment) -> str:
    """Say which females are adults and what a harvest is a percentage of, if one is required."""
    population, required = assessment.population, assessment.main.required
    if not any(each.targeted.rate == "survival" and each.multiplier < 1 for each in required):
        return ""
    text = (
        "A harvest is a percentage of the females that survive natural deaths, and not a fixed "
        "yearly number."
    )
    if population.is_matrix:
        return text
    first_adult_age = population.classes().adult_from * population.step
    return f"Adults are aged {first_adult_age:g} and over. {text}"


def has_required_changes(evaluation: Evaluation) -> bool:
    """Return whether there is a target that the population does not already meet."""
    return bool(evaluation.required) and not evaluation.meets_target


def _row_name(change: RequiredChange, of_matrix: bool) -> str:
    """Name the rate of a required change, and its ages if the user named the same ones."""
    if change.same_as is None:
        return targeted_in_words(change.targeted, of_matrix)
    name, ages = targeted_in_words(change.same_as, of_matrix), change.targeted.ages
    has_numbers = any(map(str.isdigit, ages))
    return f"{name} ({describe_ages(ages, of_matrix)})" if has_numbers else name


def required_changes(assessment: Assessment) -> TextTable:
    """Tabulate the changes that would each meet the target, from the smallest to the largest."""
    repeated = [change.same_as for change in assessment.main.required]
    changes = [change for change in assessment.main.required if change.targeted not in repeated]
    of_matrix = assessment.population.is_matrix
    censuses = list(changes[0].by_census)
    cells = [[_change_in_words(change, census) for census in censuses] for change in changes]
    header = ["Required change" + " (95 % interval)" * any(change.interval for change in changes)]
    if any(len(set(row)) > 1 for row in cells):
        header = [CENSUS_NAMES[census].capitalize() for census in censuses]
    rows = [
        [_row_name(change, of_matrix), *row[: len(header)]]
        for change, row in zip(changes, cells, strict=True)
    ]
    in_practice = [_in_practice(assessment, change) for change in changes]
    if any(in_practice):
        header.append("In practice")
        rows = [[*row, text] for row, text in zip(rows, in_practice, strict=True)]
    return TextTable(["Rate", *header], rows)
