"""The opening for one population: the verdict, the plans, the chart and the required changes."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lhtools.applied.analysis.assessment import Assessment, assess
from lhtools.applied.analysis.evaluation import Detail, is_steady
from lhtools.applied.analysis.options import UNNAMED_PLAN
from lhtools.applied.analysis.projection import Projection
from lhtools.applied.notes.note import Note, Topic, texts_on
from lhtools.applied.notes.projection import ROWS_ARE_NOT_YEARS
from lhtools.applied.report.headline import headline
from lhtools.applied.report.parts import (
    Cell,
    Chart,
    Table,
    cell_with_interval,
    names_a_flag,
    sentences,
)
from lhtools.applied.report.projection_chart import can_be_drawn, projection_chart
from lhtools.applied.report.scenarios import Scenario, scenarios_of
from lhtools.applied.wording import plans, projections, verdicts
from lhtools.applied.wording.numbers import animals, capitalised, percent, signed_change
from lhtools.display import readable
from lhtools.errors import InputError

NOTICEABLE_CHANGE = 0.01  # as a fraction of the starting number


class Summary(NamedTuple):
    """What a reader needs in order to make a decision about one population."""

    verdict: str
    caution: str
    warnings: list[str]
    plans: Table | None
    chart: Chart | None
    advice: list[str]
    required: list[tuple[str, Table]]  # each table follows the sentence that introduces it
    required_first: bool  # with a target and no plan, the required changes are the main answer


def growth_cell(numbers: Mapping[str, float]) -> Cell:
    """Write λ₁ as a percentage change with its interval, or say that the population is steady."""
    cell = cell_with_interval(numbers, "lambda1", signed_change)
    is_known_steady = is_steady(numbers["lambda1"]) and not verdicts.is_uncertain(numbers)
    return cell._replace(text="Steady") if is_known_steady else cell


def chance_cell(numbers: Mapping[str, float]) -> Cell:
    """Write the chance that the population declines."""
    chance = numbers.get("P_decline", np.nan)
    return Cell("–" if np.isnan(chance) else verdicts.chance_in_words(chance))


def _plan_cell(scenario: Scenario, of_matrix: bool) -> Cell:
    """Name a scenario, and say what its plan does."""
    plan = scenario.evaluation.plan
    description = f"Multiplies {plans.plan_in_words(plan, of_matrix)}" if plan else ""
    return Cell(scenario.label, " ".join([*scenario.evaluation.edits, description]).strip())


def _total_cell(projection: Projection, column: str, unit: str) -> Cell:
    """Give the females that a plan removes or spares in all, and in the first year."""
    if not (total := projection.totals.get(column, 0)):
        return Cell("–")
    first = projection.first_year.get(column, total)
    if first == total:
        return Cell(animals(total))
    return Cell(animals(total), f"{animals(first)} in {unit}\N{NO-BREAK SPACE}1")


def _projection_columns(assessment: Assessment, projection: Projection) -> dict[str, list[Cell]]:
    """Return each scenario's final numbers, its risk, and the animals removed or spared."""
    options, last = assessment.projection_options, projection.table.iloc[-1].to_dict()
    suffixes = [scenario.suffix for scenario in scenarios_of(assessment)]
    counted = "Adult females" if options.count == "adults" else "Females"
    unit = assessment.population.unit
    columns = {
        f"{counted} in {unit}\N{NO-BREAK SPACE}{last['year']:g}": [
            cell_with_interval(last, f"females{suffix}", animals) for suffix in suffixes
        ]
    }
    if chances := projection.chance_of_gain:
        columns["Chance of ending above no change"] = [
            Cell("–" if np.isnan(chance := chances.get(suffix, np.nan)) else percent(chance))
            for suffix in suffixes
        ]
    if options.threshold:
        columns[f"Risk of falling below {readable(options.threshold)}"] = [
            Cell(percent(last[f"P_below{suffix}"])) for suffix in suffixes
        ]
    for fate in ("removed", "spared"):
        if any(projection.totals.get(fate + suffix, 0) >= 0.5 for suffix in suffixes):
            columns[f"Females {fate} in total"] = [
                _total_cell(projection, fate + suffix, unit) for suffix in suffixes
            ]
    return columns


def _starting_point(assessment: Assessment, projection: Projection) -> str:
    """Say how many females the projection starts from."""
    options = assessment.projection_options
    counted = "adult females" if options.count == "adults" else "females"
    number = animals(projection.table["females"].iloc[0])
    is_nominal = not options.start_given and number == "100"
    return f"The projection starts from {'a nominal ' * is_nominal}{number} {counted}."


def _departs_from_trend(scenario: Scenario, projection: Projection) -> bool:
    """Return whether the projected numbers end on the other side of the start than λ₁ implies."""
    first, last = projection.table[f"females{scenario.suffix}"].iloc[[0, -1]]
    if abs(last - first) <= NOTICEABLE_CHANGE * first:
        return False
    return is_steady(scenario.lambda1) or (last > first) != (scenario.lambda1 > 1)


def _plans_table(assessment: Assessment, projection: Projection | None) -> Table | None:
    """Tabulate the outcome of each scenario, unless the verdict already says all of it."""
    scenarios, population = scenarios_of(assessment), assessment.population
    columns: dict[str, list[Cell]] = {}
    if assessment.knows_trend and (assessment.plans or "lambda1_lo" in assessment.baseline.numbers):
        columns[f"Long-term change per {population.unit}"] = [
            growth_cell(scenario.evaluation.numbers) for scenario in scenarios
        ]
        if "P_decline" in assessment.baseline.numbers:
            columns["Chance of decline"] = [
                chance_cell(scenario.evaluation.numbers) for scenario in scenarios
            ]
    if projection:
        columns |= _projection_columns(assessment, projection)
    if not columns:
        return None
    footnotes = [_starting_point(assessment, projection)] if projection else []
    if any(cell.aside.startswith("(") for cells in columns.values() for cell in cells):
        footnotes.append("Brackets give 95 % intervals.")
    if projection and any(_departs_from_trend(each, projection) for each in scenarios):
        footnotes.append("Numbers depart from the long-term trend while the age structure adjusts.")
    if projection and projection.chance_of_gain:
        footnotes.append("The chance of ending above no change leaves out ties.")
    if "Females removed in total" in columns:
        footnotes.append(
            "Plans remove a proportion; a fixed number does more harm if numbers fall."
        )
    labels = [_plan_cell(scenario, population.is_matrix) for scenario in scenarios]
    rows = list(zip(labels, *columns.values(), strict=True))
    return Table(["Plan", *columns], rows, " ".join(footnotes))


def _required_changes(assessment: Assessment) -> list[tuple[str, Table]]:
    """Tabulate the changes that meet the target, and again for each named plan that misses it."""
    cases = [("", assessment.for_required_changes)]
    for name, evaluation in assessment.plans.items():
        if name != UNNAMED_PLAN:
            cases.append((f" “{name}”", replace(assessment, plans={UNNAMED_PLAN: evaluation})))
    tables: list[tuple[str, Table]] = []
    for name, case in cases:
        if plans.has_required_changes(case.main):
            header, rows = plans.required_changes(case)
            cells = [[capitalised(text) for text in row] for row in rows]
            introduction = f"{plans.aim_in_words(case)}{name}, change any one of these rates."
            introduction = f"{introduction} {assessment.basis_of_required_changes}".strip()
            footnote = "" if tables else plans.harvest_explanation(case)
            tables.append((introduction, Table(header, cells, footnote, len(header))))
    return tables


def _with_required_change(
    assessment: Assessment, projection: Projection
) -> tuple[Assessment, Projection]:
    """If there is a target and no plan, add as a plan the smallest change that meets the target.

    A change at ages that the user named is preferred.
    """
    main, options = assessment.main, assessment.options
    if assessment.plans or not (options.target_lambda and plans.has_required_changes(main)):
        return assessment, projection
    for change in sorted(main.required, key=lambda each: each.targeted.column != "factor_ages"):
        if np.isnan(change.multiplier):
            continue
        rate = plans.targeted_in_words(change.targeted, assessment.population.is_matrix)
        name = f"Meeting the target: {rate} {signed_change(change.multiplier)}"
        plan = {name: str(change.as_change())}
        with suppress(InputError):  # another required change may be possible as a plan
            planned = assess(
                assessment.population,
                replace(options, plans=plan, target_lambda=None, ages=None),
                assessment.projection_options,
                Detail.COLUMNS,
            )
            meets_target = np.isclose(planned.plans[name].numbers["lambda1"], options.target_lambda)
            if meets_target and isinstance(planned.projection, Projection):
                return planned, planned.projection
    return assessment, projection


def summary_of(
    assessment: Assessment, projection: Projection | None, notes: list[Note], is_single: bool
) -> Summary:
    """Summarise one population, given its projection if it has one, and all of its notes.

    For one of several populations, a trend that the overview gives is not repeated.
    """
    has_own_verdict = is_single or bool(assessment.plans)
    verdict, caution = headline(assessment, projection) if has_own_verdict else ("", "")
    advice = [text for text in texts_on(notes, Topic.ADVICE) if not names_a_flag(text)]
    # The report labels time in its true unit, so the warning about a column's name does not apply.
    notes = [note for note in notes if note.kind is not ROWS_ARE_NOT_YEARS]
    chart = None
    if projection and can_be_drawn(projection):
        chart = projection_chart(*_with_required_change(assessment, projection))
    elif projection:
        advice.insert(0, projections.TOO_FAST)
    return Summary(
        verdict,
        caution,
        warnings=sentences(texts_on(notes, Topic.WARNING)),
        plans=_plans_table(assessment, projection) if has_own_verdict or projection else None,
        chart=chart,
        advice=sentences(advice),
        required=_required_changes(assessment),
        required_first=bool(assessment.options.target_lambda and not assessment.plans),
    )
