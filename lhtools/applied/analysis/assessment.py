"""All the results for one population. The terminal, the report and the explorer present them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from lhtools.applied.analysis.census import apply_options, for_each_census
from lhtools.applied.analysis.elasticities_by_class import elasticities_by_class
from lhtools.applied.analysis.evaluation import Detail, Evaluation, evaluate
from lhtools.applied.analysis.options import UNNAMED_PLAN, AnalysisOptions, ProjectionOptions
from lhtools.applied.analysis.projection import Projection, first_year_removals, project_population
from lhtools.applied.analysis.required_changes import RequiredChange
from lhtools.applied.notes.note import Note, Topic, on_topics
from lhtools.applied.population.populations import Population
from lhtools.errors import InputError


class Harvest(NamedTuple):
    """The females that a sustainable harvest takes in its first year, after natural deaths."""

    females: float
    interval: tuple[float, float] | None  # at the two ends of the harvest rate's interval


@dataclass(frozen=True, eq=False)
class Assessment:
    """A population with no change, and under each plan. `assess` makes one."""

    population: Population
    options: AnalysisOptions
    baseline: Evaluation  # with no plan
    plans: Mapping[str, Evaluation]  # by name; the plan that --change makes is UNNAMED_PLAN
    projection_options: ProjectionOptions

    @property
    def main(self) -> Evaluation:
        """The evaluation that the verdict is about: under --change, or else with no plan."""
        return self.plans.get(UNNAMED_PLAN, self.baseline)

    @property
    def for_required_changes(self) -> "Assessment":
        """The assessment whose main evaluation has the required changes to present."""
        return self

    @property
    def basis_of_required_changes(self) -> str:
        """A sentence on the rates from which those changes start, if that needs saying."""
        return ""

    @property
    def notes(self) -> list[Note]:
        """The notes of the main evaluation, and then the warnings and advice of each other plan."""
        notes = list(self.main.notes)
        known = {note.text for note in notes}
        for name, evaluation in self.plans.items():
            own = on_topics(evaluation.notes, Topic.WARNING, Topic.ADVICE, Topic.REQUIRED)
            notes += [replace(note, plan=name) for note in own if note.text not in known]
        return notes

    @property
    def knows_trend(self) -> bool:
        """Whether λ₁ was calculated or given, and not merely assumed."""
        return self.population.knows_trend

    @cached_property
    def elasticities_by_class(self) -> dict[str, pd.DataFrame]:
        """The elasticities by age, stage or class with no plan, under each possible census."""
        return for_each_census(self.population, elasticities_by_class)

    @cached_property
    def projection(self) -> Projection | InputError:
        """The projection with no change and under each plan, or the reason why there is none."""
        try:
            return project_population(self.population, self.options, self.projection_options)
        except InputError as error:
            return error

    def first_year_harvest(self, change: RequiredChange) -> Harvest | None:
        """Express one of `main.required` in animals, if it is a harvest of known numbers."""
        is_harvest = change.targeted.rate == "survival" and change.multiplier < 1
        if not (is_harvest and self.projection_options.start_given):
            return None
        multipliers = [change.multiplier, *reversed(change.interval or ())]
        try:
            by_census = for_each_census(
                self.population,
                lambda each: first_year_removals(
                    each, self.main.plan, change.targeted, multipliers, self.projection_options
                ),
            )
        except InputError:
            return None
        (females, *ends), *others = by_census.values()
        if np.isnan(females) or not all(np.isclose(other[0], females) for other in others):
            return None
        return Harvest(females, (ends[0], ends[1]) if ends else None)


def assess(
    population: Population,
    options: AnalysisOptions,
    projection_options: ProjectionOptions | None = None,
    detail: Detail = Detail.FULL,
) -> Assessment:
    """Evaluate a population once with no change, and once under each plan.

    The main evaluation gets the `detail`. With named plans, each plan also gets its columns for a
    target, and only the full detail adds the required changes with no plan.
    """
    population = apply_options(population, options)
    plans = {
        name: evaluate(
            population, plan, options, detail if name == UNNAMED_PLAN else Detail.COLUMNS
        )
        for name, plan in options.parsed_plans.items()
    }
    if UNNAMED_PLAN in plans or (plans and options.target_lambda and detail < Detail.FULL):
        baseline = evaluate(population, [], replace(options, target_lambda=None, ages=None))
    else:
        baseline = evaluate(population, [], options, detail)
    return Assessment(
        population, options, baseline, plans, projection_options or ProjectionOptions()
    )
