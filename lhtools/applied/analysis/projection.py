"""Numbers of females year by year, with and without plans, and the risk that they fall too low."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from lhtools.applied.analysis import plan_checks, projection_checks
from lhtools.applied.analysis.census import (
    apply_options,
    check_plan_needs_no_census,
    for_each_census,
)
from lhtools.applied.analysis.options import (
    MOST_RUNS,
    UNNAMED_PLAN,
    AnalysisOptions,
    ProjectionOptions,
)
from lhtools.applied.analysis.parameter_uncertainty import (
    Generator,
    check_draws,
    drawn_classes,
    impossible_draws,
    random_streams,
)
from lhtools.applied.analysis.required_changes import TargetedRate
from lhtools.applied.analysis.simulation import SCORES_PER_YEAR, RandomEnvironment, Simulator
from lhtools.applied.analysis.starting_numbers import (
    counted_ages,
    counted_classes,
    named_counts,
    starting_numbers,
)
from lhtools.applied.notes import projection as notes_on
from lhtools.applied.notes.note import Note, Topic, on_topics
from lhtools.applied.population.classes import Classes
from lhtools.applied.population.plans import Plan
from lhtools.applied.population.populations import Population, Populations
from lhtools.applied.refusals import attempt
from lhtools.errors import InputError
from lhtools.models.checks import Array, Mask, check_count

MOST_CELLS = 30_000_000  # runs times classes times plans


class Projection(NamedTuple):
    """The projection of one population."""

    table: pd.DataFrame  # a row for each time step
    notes: list[Note]
    totals: dict[str, float]  # the median total of the animals that each plan removed or spared
    first_year: dict[str, float]  # the same totals after one year, unless a time step is longer
    chance_of_gain: dict[str, float]  # by plan, the fraction of runs that end above no change


def column_suffix(plan_name: str) -> str:
    """Return the ending of the columns for one plan."""
    return "_plan" if plan_name == UNNAMED_PLAN else f"_{plan_name}"


def column_suffixes(options: AnalysisOptions) -> dict[str, str]:
    """Return the ending of each plan's columns, by the plan's name."""
    suffixes = {name: column_suffix(name) for name in options.parsed_plans}
    columns = [suffix + end for suffix in ["", *suffixes.values()] for end in ("", "_lo", "_hi")]
    if len(set(columns)) < len(columns):
        raise InputError("a plan's name may not end like an interval's columns: avoid lo and hi")
    return suffixes


def _median(values: Array) -> float:
    return values[0] if len(values) == 1 else float(np.median(values))


class _PlanRuns:
    """All the runs of a projection under one plan, advanced one time step at a time."""

    def __init__(
        self, unchanged: Classes, planned: Classes, start: Array, chance: Generator | None = None
    ) -> None:
        self.simulator, self.chance = Simulator(planned.projection_step()), chance
        self.numbers, self.lowest = start, np.full(len(start), np.inf)
        # For each run, the animals that the plan removed or spared in the last step, and in all.
        self.latest = {fate: np.zeros(len(start)) for fate in ("removed", "spared")}
        self.totals = dict(self.latest)
        # A plan keeps the same fraction of each year's survivors, or else of each year's deaths.
        before, after = unchanged.survival, planned.survival
        self.prevents_deaths, self.visible = (after > before) & (before < 1), ~unchanged.hidden
        with np.errstate(all="ignore"):
            kept = np.where(self.prevents_deaths, (1 - after) / (1 - before), after / before)
        self.kept = np.nan_to_num(kept)

    def advance(self, natural_survival: Array, on_fertility: Array) -> None:
        """Advance by one step, given its survival without the plan and its fertility multiplier."""
        survival = np.where(
            self.prevents_deaths,
            1 - (1 - natural_survival) * self.kept,
            natural_survival * self.kept,
        )
        exposed, step = self.numbers, self.simulator.step
        if not step.after_breeding:  # class 0 is born after the census
            exposed = exposed.copy()
            exposed[..., 0] = (self.numbers * step.fertility * on_fertility).sum(axis=-1)
        lost = exposed * (natural_survival - survival) * self.visible
        for fate, animals in (("removed", lost), ("spared", -lost)):
            self.latest[fate] = np.maximum(animals, 0).sum(axis=-1)
            self.totals[fate] = self.totals[fate] + self.latest[fate]
        if self.chance is None:
            self.numbers = self.simulator.advance(self.numbers, survival, on_fertility)
            return
        if step.after_breeding:  # a hidden survival above 1 acts on births alone
            on_fertility = on_fertility * np.where(self.visible, 1, np.maximum(survival, 1))
        self.numbers = self.simulator.advance_by_chance(
            self.numbers, survival, on_fertility, self.chance
        )

    def females(self, counted: Mask) -> Array:
        """Return each run's current number of females in the counted classes."""
        females = (self.numbers * counted).sum(axis=-1)
        females[np.isnan(females)] = np.inf  # after an overflow, ∞ times 0 gives NaN
        return females

    def summary(self, counted: Mask, suffix: str, threshold: float | None) -> dict[str, float]:
        """Return this plan's numbers and risk for the current row of the table."""
        females = self.females(counted)
        row = {f"females{suffix}": _median(females)}
        if len(females) > 1:
            ends = np.nan_to_num(np.quantile(females, [0.025, 0.975]), nan=np.inf, posinf=np.inf)
            row[f"females{suffix}_lo"], row[f"females{suffix}_hi"] = ends
        if threshold is not None:
            self.lowest = np.minimum(self.lowest, females)
            row[f"P_below{suffix}"] = np.mean(self.lowest < threshold * (1 - 1e-12))
        return row


def _median_totals(runs: Mapping[str, _PlanRuns]) -> dict[str, float]:
    """Return the median of the animals that each plan has removed or spared so far."""
    return {
        fate + suffix: _median(total)
        for suffix, plan_runs in runs.items()
        for fate, total in plan_runs.totals.items()
        if suffix
    }


def _chance_of_gain(runs: Mapping[str, _PlanRuns], counted: Mask) -> dict[str, float]:
    """Compare each plan with no change run by run, leaving out the runs in which they tie."""
    unchanged, chances = runs[""].females(counted), {}
    for suffix, plan_runs in runs.items():
        if suffix and len(unchanged) > 1:
            females = plan_runs.females(counted)
            differ = ~np.isclose(females, unchanged, rtol=1e-9, atol=0)  # two overflows are a tie
            gains = (females > unchanged)[differ]
            chances[suffix] = float(gains.mean()) if gains.size else np.nan
    return chances


def _whole_animals(numbers: Array, rng: Generator) -> Array:
    """Round each class up or down at random, which keeps its mean and any whole total."""
    running = np.cumsum(numbers, axis=-1).round(9) + rng.random((len(numbers), 1))
    return np.diff(np.floor(running), prepend=0)


def _check_memory(classes: Classes, runs: int, options: AnalysisOptions) -> None:
    most = min(MOST_CELLS // (classes.start.shape[-1] * (1 + len(options.parsed_plans))), MOST_RUNS)
    if runs > most:
        flag = "--draws" if options.draws else "--replicates"
        raise InputError(f"{runs:,} runs need too much memory: give {flag} {most} or fewer")


def _simulate(
    classes: Classes, start: Array, options: AnalysisOptions, projection: ProjectionOptions
) -> Projection:
    """Run every plan through the same random years, and return a projection with no notes."""
    steps = int(np.ceil(projection.years / classes.step - 1e-6))
    check_count("the number of time steps (years ÷ step)", steps, 1, 100_000)
    suffixes, runs = column_suffixes(options), {}
    plans: dict[str, Plan] = {"": []}
    plans |= {suffixes[name]: plan for name, plan in options.parsed_plans.items()}
    for suffix, plan in plans.items():
        # Each plan has its own random numbers, so that adding a plan leaves the others unchanged.
        chance = np.random.default_rng([options.seed, 1]) if projection.demographic else None
        runs[suffix] = _PlanRuns(classes, classes.under(plan), start, chance)
    environment = RandomEnvironment(classes, projection.variation, len(start))
    rng, counted = random_streams(options.seed).environment, counted_classes(classes, projection)
    rows, first_year = [], {}
    with np.errstate(over="ignore", invalid="ignore"):
        for step in range(steps + 1):
            if step:
                rates = environment.rates(rng.standard_normal((len(start), SCORES_PER_YEAR)))
                for plan_runs in runs.values():
                    plan_runs.advance(*rates)
            rows.append({"year": step * classes.step})
            for suffix, plan_runs in runs.items():
                rows[-1] |= plan_runs.summary(counted, suffix, projection.threshold)
                for fate in plan_runs.latest if suffix and options.plans else []:
                    rows[-1][fate + suffix] = _median(plan_runs.latest[fate])
            if step == round(1 / classes.step) and classes.step <= 1:
                first_year = _median_totals(runs)
        totals = _median_totals(runs)
        # A run has the same rates under every plan, but its animals do not have the same luck.
        chances = {} if projection.demographic else _chance_of_gain(runs, counted)
    return Projection(pd.DataFrame(rows), [], totals, first_year, chances)


def _project_under_one_census(
    population: Population, options: AnalysisOptions, projection: ProjectionOptions
) -> Projection:
    plans, counted_names = (
        options.parsed_plans.values(),
        [name for name, _ in named_counts(projection)],
    )
    named = [change.ages for plan in plans for change in plan]
    named += counted_ages(population, projection)
    classes = population.classes(named, every_age=True)
    notes: list[Note] = []
    classes.projection_step()  # refuses ages that cannot be projected, before any draw is made
    for plan in plans:
        notes += projection_checks.uncounted_animals(classes, plan, options)
        notes += plan_checks.plan_notes(classes, plan)
    notes += plan_checks.ambiguous_numbers(classes, [*counted_names, population.first_adult or ""])
    notes += projection_checks.limits_of_model(population, classes, projection)
    is_random = projection.variation or projection.demographic
    runs = options.draws or (projection.replicates if is_random else 1)
    _check_memory(classes, runs, options)
    streams = random_streams(options.seed)
    if options.draws:
        classes = drawn_classes(population, streams.rates, runs, named, whole_ages=True)
        runs = len(classes.survival)
        notes += impossible_draws(runs, options.draws)
        _check_memory(classes, runs, options)
    start = starting_numbers(population, classes, projection) * np.ones((runs, 1))
    if counted_names:
        notes += projection_checks.missing_newborns(classes, start)
    if projection.demographic:
        start = _whole_animals(start, streams.individuals)
    return _simulate(classes, start, options, projection)._replace(notes=notes)


def project_population(
    population: Population, options: AnalysisOptions, projection: ProjectionOptions
) -> Projection:
    """Project a population to which `apply_options` has been applied.

    A matrix of unknown census is read as pre-breeding, with a warning if that matters.
    """
    for plan in options.parsed_plans.values():
        check_plan_needs_no_census(population, plan)
    calculate = partial(_project_under_one_census, options=options, projection=projection)
    try:
        *post, result = for_each_census(population, calculate).values()
    except MemoryError:
        flag = "--draws" if options.draws else "--replicates"
        raise InputError(
            f"this computer has too little free memory for so many runs: give fewer with {flag}"
        ) from None
    table, notes = result.table, result.notes
    if post:
        notes = on_topics(notes, Topic.WARNING)
    if post and not np.allclose(post[0].table, table, rtol=1e-9, equal_nan=True):
        last = post[0].table.iloc[-1]
        risk = f" and a risk of {last['P_below']:.3f}" if projection.threshold else ""
        notes.insert(
            0, notes_on.CENSUS_DECIDES(females=last["females"], risk=risk, year=last["year"])
        )
    notes += projection_checks.notes_on_outcome(population, options, projection, table)
    return result._replace(notes=[*population.notes, *notes])


def first_year_removals(
    population: Population,
    plan: Plan,
    targeted: TargetedRate,
    multipliers: Sequence[float],
    projection: ProjectionOptions,
) -> list[float]:
    """Count the females that each multiplier on survival removes in the first unit of time.

    The harvest is in addition to the plan. The count is NaN if a step is longer than a year, or if
    some of the harvested animals are in no class of a matrix.
    """
    named = [
        targeted.ages,
        *(change.ages for change in plan),
        *counted_ages(population, projection),
    ]
    unchanged = population.classes(named, every_age=True)
    start = starting_numbers(population, unchanged, projection)[None]
    classes = unchanged.under(plan)
    covered, removals = targeted.covered(classes), []
    if classes.step > 1 or np.any(covered * classes.hidden):
        return [np.nan] * len(multipliers)
    for multiplier in multipliers:
        harvested = classes.multiplied("survival", min(multiplier, 1) ** classes.step, covered)
        runs = _PlanRuns(classes, harvested, start)
        for _ in range(round(1 / classes.step)):
            runs.advance(classes.survival, np.ones(1))
        removals.append(float(runs.totals["removed"][0]))
    return removals


def notes_on_deviations(populations: Populations, options: AnalysisOptions) -> list[Note]:
    """Warn of standard deviations in the input that a projection does not use."""
    if options.draws:
        return check_draws(populations)
    unused = ", ".join(populations.unused_deviations)
    return [notes_on.DEVIATIONS_UNUSED(headers=unused)] if unused else []


def project_populations(
    populations: Populations, options: AnalysisOptions, projection: ProjectionOptions
) -> tuple[pd.DataFrame, Mapping[int, Sequence[Note]]]:
    """Return one population's years below another's, and the notes by population.

    The table's ``attrs["totals"]`` lists the totals of each population that was projected.
    """
    shared, solvable = notes_on_deviations(populations, options), dict(populations.each())
    jobs = [
        (
            populations.label(row),
            partial(project_population, apply_options(population, options), options, projection),
        )
        for row, population in solvable.items()
    ]
    outcomes = dict(zip(solvable, attempt(jobs, options.skip_invalid), strict=True))
    projections, notes = [], {}
    for row, name in enumerate(populations.labels["name"]):
        if isinstance(outcome := outcomes.get(row), Projection):
            outcome.table.insert(0, "name", name)
            projections.append(outcome)
            notes[row] = outcome.notes + shared
        else:
            reason = outcome or "; ".join(note.text for note in populations.notes[row])
            notes[row] = [notes_on.LEFT_OUT(reason=reason)]
    if not projections:
        reasons = "".join(f"; {note.text}" for note in notes.get(0, []))
        raise InputError(f"no population can be projected{reasons}")
    table = pd.concat([projected.table for projected in projections], ignore_index=True)
    table.attrs["totals"] = [projected.totals for projected in projections]
    return table, notes
