"""One population under one plan, solved once: its results, its required changes and its notes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from lhtools.applied.analysis import plan_checks
from lhtools.applied.analysis.adulthood import adulthood_notes, why_first_adult_is_needed
from lhtools.applied.analysis.census import check_plan_needs_no_census, for_each_census
from lhtools.applied.analysis.options import AnalysisOptions
from lhtools.applied.analysis.parameter_uncertainty import intervals
from lhtools.applied.analysis.required_changes import (
    MULTIPLIER_COLUMNS,
    THREE_RATES,
    Multiplier,
    RequiredChange,
    TargetedRate,
    deaths_to_prevent,
    required_multiplier,
)
from lhtools.applied.analysis.result_checks import unusual_results
from lhtools.applied.analysis.target_notes import target_notes
from lhtools.applied.notes import analysis as notes_on
from lhtools.applied.notes.note import Note
from lhtools.applied.notes.phrases import Obstacle, describe_survival_elasticities
from lhtools.applied.population.age_classes import AgeClasses
from lhtools.applied.population.classes import Classes
from lhtools.applied.population.matrix_classes import MatrixClasses
from lhtools.applied.population.plans import Plan, constant_rates_under, keeps_rates_constant
from lhtools.applied.population.populations import Population
from lhtools.errors import InputError
from lhtools.models.checks import Numbers
from lhtools.models.demography import Demography
from lhtools.models.minimal import MinimalData, TwoAges
from lhtools.models.pattern import ElasticityPattern
from lhtools.models.vital_rates import VitalRates

STEADY_TOLERANCE = 0.0005  # a smaller proportional change in a year rounds to 0.0 %
MOST_STAGES = 12  # with more stages than this, they are not listed one by one


def is_steady(lambda1: float) -> bool:
    """Return whether a population's growth or decline rounds to 0.0 % a year."""
    return abs(lambda1 - 1) < STEADY_TOLERANCE


class Detail(IntEnum):
    """How much an evaluation calculates."""

    COLUMNS = 0  # only the columns that the options ask for
    SUMMARY = 1  # also the changes that would stop a decline, if no target was given
    FULL = 2  # also the required change in the survival of each named stage


@dataclass(frozen=True, eq=False)
class Evaluation:
    """The results for one population under one plan."""

    population: Population
    plan: Plan
    numbers: dict[str, float]  # by column of the results; NaN for those that depend on the census
    notes: list[Note]
    solutions: Mapping[str, Demography]  # per time step, with the keys of `for_each_census`
    target: float | None = None
    required: Sequence[RequiredChange] = ()  # the changes that meet the target, smallest first
    below_target: float = 0  # the fraction of draws whose λ₁ does not exceed the target
    edits: Sequence[str] = ()  # a sentence on each rate that was set, besides the plan

    @property
    def is_changed(self) -> bool:
        """Whether these results are for a plan or for edited rates."""
        return bool(self.plan or self.edits)

    @property
    def meets_target(self) -> bool:
        """Whether the population is already so close to the target that no change is required."""
        return (
            self.target is not None
            and abs(self.numbers["lambda1"] - self.target) < STEADY_TOLERANCE
        )

    @property
    def patterns(self) -> dict[str, ElasticityPattern]:
        """The elasticities under the key "", or under "post" and "pre" if the census decides."""
        if not np.isnan(self.numbers["alpha"]):
            return {"": ElasticityPattern.from_table(self.numbers, "E")}
        return {
            census: solved.in_years(self.population.step).elasticities
            for census, solved in self.solutions.items()
            if not np.isnan(solved.alpha)
        }

    @property
    def matrix_sums(self) -> dict[str, ElasticityPattern]:
        """The matrix-element sums, under each census that the population may have."""
        censuses = [self.population.census] if self.population.census else ["post", "pre"]
        sums = {
            census: self.solutions[census if self.population.is_matrix else ""].biased_pattern(
                census
            )
            for census in censuses
        }
        return {
            census: pattern for census, pattern in sums.items() if not np.isnan(pattern.juvenile)
        }


class _Solution(NamedTuple):
    """A population under one plan and one census."""

    population: Population
    classes: Classes
    per_step: Demography
    numbers: dict[str, float]
    notes: list[Note]


def result_columns(per_step: Demography, census: str | None, step: float) -> dict[str, Numbers]:
    """Return the results per year, and the matrix-element sums if a census was chosen."""
    columns = per_step.in_years(step).columns()
    return columns | per_step.biased_pattern(census).columns("Eb") if census else columns


def classes_for_plan(
    population: Population, named: Sequence[str], every_age: bool = False
) -> Classes:
    """Return the population's classes, divided wherever the `named` ages begin or end."""
    classes = population.classes(named, every_age=every_age or bool(named))
    if named and isinstance(classes, AgeClasses):
        return classes.divided_at(population.named_ages(named))
    return classes


def _solve(population: Population, plan: Plan, options: AnalysisOptions) -> _Solution:
    """Solve a population that is not a matrix, or a matrix under one census."""
    unchanged = classes_for_plan(population, options.named_ages(plan))
    classes, step = unchanged.under(plan), population.step
    if not all(change.multiplier for change in plan) and not classes.breeds():
        raise InputError(
            "the plan leaves no population in the long run, so there is no growth rate: use "
            "multipliers above 0, or follow today's animals with lhtools project"
        )
    per_step = classes.solve()
    numbers = result_columns(per_step, options.census, step)
    if isinstance(classes, MatrixClasses):
        numbers["damping_ratio"] = classes.matrix.damping_ratio ** (1 / step)
    elif isinstance(population.model, VitalRates) and keeps_rates_constant(plan):
        rates, exact = constant_rates_under(population.model, plan, step)
        if exact:  # only constant rates define the elasticities of α and ω
            constant = rates.solve().in_years(step)
            numbers |= {"E_alpha": constant.E_alpha, "E_omega": constant.E_omega}
    notes = [
        *adulthood_notes(population, classes, per_step.in_years(step)),
        *plan_checks.ambiguous_numbers(unchanged, [population.first_adult or ""]),
        *plan_checks.plan_notes(unchanged, plan, options.targeted_survival),
    ]
    return _Solution(population, classes, per_step, numbers, notes)


def _census_note(post: _Solution, pre: _Solution) -> Note:
    """Say what each census gives for a matrix whose elasticities depend on it."""

    def outcome(solution: _Solution) -> str:
        if reason := why_first_adult_is_needed(solution.population):
            return f"also needs --first-adult CLASS, because {reason}"
        return describe_survival_elasticities(solution.numbers["E_Sj"], solution.numbers["E_Sa"])

    first, second = (ElasticityPattern.from_table(solution.numbers) for solution in (post, pre))
    decides = np.isfinite(first.adult + second.adult) and not first.same_leader(second)
    kind = notes_on.CENSUS_DECIDES if decides else notes_on.CENSUS_MATTERS
    return kind(post=outcome(post), pre=outcome(pre))


def _merged_notes(by_census: Mapping[str, Sequence[Note]]) -> list[Note]:
    """Give a note once if it holds under each census, and otherwise mark it with its census."""
    if len(by_census) == 1:
        return list(*by_census.values())
    shared = {note.text for note in by_census["post"]} & {note.text for note in by_census["pre"]}
    notes = [note for note in by_census["post"] if note.text in shared]
    for census, own in by_census.items():
        notes += [replace(note, census=census) for note in own if note.text not in shared]
    twice = [note for note in notes if note.kind is notes_on.ADULTHOOD_DECIDES]
    if len(twice) < 2:
        return notes
    starts = {note.census: note.values["later"] for note in twice}
    others = [note for note in notes if note.kind is not notes_on.ADULTHOOD_DECIDES]
    return [*others, notes_on.ADULTHOOD_DECIDES_UNDER_EACH_CENSUS(**starts)]


def _shared_numbers(solutions: Sequence[_Solution]) -> dict[str, float]:
    """Return the results, with NaN for any that the two censuses disagree on."""
    first, last = solutions[0].numbers, solutions[-1].numbers
    agree = np.isclose(list(first.values()), list(last.values()), 1e-7, 1e-12, equal_nan=True)
    return {name: first[name] if same else np.nan for name, same in zip(first, agree, strict=True)}


def classes_to_target(population: Population, classes: Classes, targeted: TargetedRate) -> Classes:
    """Return classes in which each class is wholly inside or outside the targeted rate.

    After breeding, the open last class of a Leslie matrix may include both maturing females and
    adults. Reading the same matrix as pre-breeding separates them.
    """
    if not (isinstance(classes, MatrixClasses) and targeted in THREE_RATES):
        return classes
    mixed = classes.source.is_leslie and classes.source.breeds_only_at_last
    if mixed and classes.census == "post" and not population.first_adult:
        return replace(population, model=classes.matrix, census="pre").classes()
    return classes


def _required_change(
    solutions: Mapping[str, _Solution], targeted: TargetedRate, target: float
) -> tuple[RequiredChange, list[Note]]:
    """Find one required change under each census, with any warning about hidden survival."""
    multipliers, notes = {}, {}
    for census, (population, planned, *_) in solutions.items():
        classes = classes_to_target(population, planned, targeted)
        if targeted in THREE_RATES[1:] and why_first_adult_is_needed(population):
            multipliers[census] = Multiplier(np.nan, Obstacle.NEEDS_FIRST_ADULT)
        else:
            multipliers[census] = required_multiplier(classes, targeted, target)
        rises = targeted.rate == "survival" and multipliers[census].value > 1 + 1e-9
        raised = (targeted.covered(classes) > 0) & rises
        notes[census] = list(
            plan_checks.hidden_survival_rises(classes, raised, "the required change")
        )
    change = RequiredChange(targeted, multipliers)
    if targeted.column == "factor_ages" and change.multiplier > 1:
        change = replace(change, deaths_to_prevent=deaths_to_prevent(classes, targeted, target))
    return change, _merged_notes(notes)


def _targeted_rates(
    classes: Classes, options: AnalysisOptions, detail: Detail
) -> list[TargetedRate]:
    """Return the three rates, the ages that the user named, and in full detail each stage."""
    targeted = list(THREE_RATES)
    if named := options.targeted_survival:
        targeted.append(TargetedRate("factor_ages", named.ages))
    if detail is Detail.FULL and len(classes.stages) <= MOST_STAGES:
        listed = {rate.ages.casefold() for rate in targeted if not rate.ages.isdigit()}
        names = [name for name in classes.stages if name.casefold() not in listed]
        targeted += map(TargetedRate.of_stage, names)
    return targeted


def _same_survival(
    named: TargetedRate, rates: Sequence[TargetedRate], solutions: Sequence[_Solution]
) -> TargetedRate | None:
    """Return the rate, if there is one, that is the survival of the ages which the user named."""

    def is_same(other: TargetedRate, solution: _Solution) -> bool:
        classes = solution.classes
        is_separated = classes_to_target(solution.population, classes, other) is not classes
        if is_separated or (
            other in THREE_RATES and why_first_adult_is_needed(solution.population)
        ):
            return False
        matters = classes.may_breed_later & (classes.end > classes.start)
        return np.allclose(named.covered(classes)[matters], other.covered(classes)[matters])

    for other in rates:
        is_other_survival = other != named and other.rate == "survival"
        if is_other_survival and all(is_same(other, solution) for solution in solutions):
            return other
    return None


def _evaluate_classes(
    population: Population, plan: Plan, options: AnalysisOptions, detail: Detail
) -> Evaluation:
    """Evaluate constant rates, a life table or a matrix."""
    check_plan_needs_no_census(population, plan)
    by_census = for_each_census(population, lambda each: _solve(each, plan, options))
    solutions = list(by_census.values())
    numbers = _shared_numbers(solutions)
    notes = _merged_notes({census: solution.notes for census, solution in by_census.items()})
    if np.isnan(numbers["alpha"]) and len(solutions) == 2:
        notes.append(_census_note(*solutions))
    elif reason := why_first_adult_is_needed(population):
        notes.append(notes_on.NEEDS_FIRST_ADULT(reason=reason))

    target, required = options.target_lambda, []
    if target is None and detail and numbers["lambda1"] < 1 - STEADY_TOLERANCE:
        target = 1
    targeted_rates = _targeted_rates(solutions[0].classes, options, detail) if target else []
    for targeted in targeted_rates:
        change, warnings = _required_change(by_census, targeted, target or 1)
        if targeted.column == "factor_ages":
            change = replace(change, same_as=_same_survival(targeted, targeted_rates, solutions))
        required.append(change)
        if options.target_lambda and not targeted.is_stage:
            numbers[targeted.column] = change.multiplier
            notes += [*warnings, *target_notes(population, change, bool(plan))]
    per_step = {census: solution.per_step for census, solution in by_census.items()}
    return Evaluation(population, plan, numbers, notes, per_step, target, required)


def _evaluate_minimal(
    population: Population, model: MinimalData | TwoAges, plan: Plan, options: AnalysisOptions
) -> Evaluation:
    """Evaluate a population that has no fertility or juvenile survival."""
    if plan or options.targeted_survival:
        raise InputError(notes_on.TARGET_NEEDS_RATES().text)
    if population.first_adult:
        raise InputError("--first-adult needs fertility and survival by age: change alpha instead")
    per_step = model.solve()
    numbers = result_columns(per_step, options.census, population.step)
    notes = [notes_on.REMARK(text=model.basis)]
    if options.target_lambda:
        numbers |= dict.fromkeys(MULTIPLIER_COLUMNS, np.nan)
        notes.append(notes_on.TARGET_NEEDS_RATES())
    return Evaluation(population, plan, numbers, notes, {"": per_step})


def _with_intervals(evaluation: Evaluation, options: AnalysisOptions) -> Evaluation:
    """Add parameter uncertainty to every result and required change, from one set of draws."""
    targeted = [change.targeted for change in evaluation.required]
    columns, notes, below_target = intervals(
        evaluation.population, evaluation.plan, options, evaluation.target, targeted
    )
    required = []
    for change in evaluation.required:
        column = change.targeted.column
        take = columns.get if column in evaluation.numbers else columns.pop
        low, high, missed = (
            take(f"{column}_{end}", np.nan) for end in ("lo", "hi", "out_of_reach")
        )
        required.append(replace(change, interval=(low, high), out_of_reach=missed))
    numbers, notes = evaluation.numbers | columns, evaluation.notes + notes
    return replace(
        evaluation, numbers=numbers, notes=notes, required=required, below_target=below_target
    )


def evaluate(
    population: Population, plan: Plan, options: AnalysisOptions, detail: Detail = Detail.COLUMNS
) -> Evaluation:
    """Evaluate a population, to which `apply_options` has been applied, under one plan."""
    if isinstance(population.model, MinimalData | TwoAges):
        evaluation = _evaluate_minimal(population, population.model, plan, options)
    else:
        evaluation = _evaluate_classes(population, plan, options, detail)
    if options.draws and (population.spreads or population.uncertain_cells):
        evaluation = _with_intervals(evaluation, options)
    unusual = unusual_results(evaluation.numbers, population.step)
    notes = [*population.notes, *evaluation.notes, *(note for applies, note in unusual if applies)]
    required = sorted(evaluation.required, key=lambda change: change.size)
    return replace(evaluation, notes=notes, required=required)
