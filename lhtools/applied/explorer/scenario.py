"""From the explorer's settings to the assessments that it shows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import click

from lhtools.applied.analysis.assessment import Assessment, assess
from lhtools.applied.analysis.evaluation import Detail
from lhtools.applied.analysis.options import AnalysisOptions, ProjectionOptions
from lhtools.applied.analysis.starting_numbers import same_females
from lhtools.applied.explorer.catalogue import ListedPopulation
from lhtools.applied.explorer.rate_sliders import RateSliders
from lhtools.applied.population.plans import Change
from lhtools.applied.population.populations import Population
from lhtools.applied.terminal.options import starting
from lhtools.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The values of the controls that every population shares. Empty text means "not given"."""

    ages: str
    age_multiplier: float
    target: float
    years: float
    females: str  # a number, numbers by age or stage, or the header of a column of counts
    census: str
    first_adult: str
    first_year_survival: float | None = None  # which a pre-breeding matrix hides


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """The results for one population and one setting of the controls.

    Attributes
    ----------
    entry : ListedPopulation
        The population that was chosen, with the file that it came from.
    unchanged : Assessment
        The population as it was loaded.
    changed : Assessment
        The population with the rates on the sliders, and with the multipliers as its plan.
    for_target : Assessment
        The population with the rates on the sliders and no multipliers. The required changes come
        from it, so that they stay on show while the user tries one of them.
    edited : Population
        The population with the rates on the sliders, before any option was applied to it.
    edits : sequence of str
        A sentence on each rate that the user has changed.
    settings : Settings
        The values of the other controls.
    """

    entry: ListedPopulation
    unchanged: Assessment
    changed: Assessment
    for_target: Assessment
    edited: Population
    edits: Sequence[str]
    settings: Settings

    @property
    def has_change(self) -> bool:
        """Whether the user has changed any rate or multiplier."""
        return bool(self.edits or self.changed.plans)


def _projection_options(females: str, years: float) -> ProjectionOptions:
    options = ProjectionOptions(years=round(max(0, min(years, 1e6))))
    try:
        return replace(options, start=starting(females), start_given=True) if females else options
    except click.BadParameter as error:
        raise InputError(error.message) from None


# Moving a slider leaves the file and most assessments as they were, so the latest ones are kept.
_with_counts = lru_cache(maxsize=1)(ListedPopulation.with_counts)


@lru_cache(maxsize=1)
def _with_first_year_survival(population: Population, s1: float | None) -> Population:
    return population if s1 is None else replace(population, s1=s1)


@lru_cache(maxsize=4)
def _assess(
    population: Population, options: AnalysisOptions, females: str, years: float
) -> Assessment:
    detail = Detail.FULL if options.target_lambda else Detail.COLUMNS
    return assess(population, options, _projection_options(females, years), detail)


def assess_scenario(entry: ListedPopulation, sliders: RateSliders, settings: Settings) -> Scenario:
    """Assess a population with no change, with the user's changes, and for the target."""
    header = _projection_options(settings.females, settings.years).start_header
    entry = _with_counts(entry, header) if header else entry
    loaded = _with_first_year_survival(entry.population, settings.first_year_survival)
    edited, plan = sliders.edited(loaded), sliders.plan()
    if settings.age_multiplier != 1:
        plan.append(Change("survival", settings.age_multiplier, settings.ages))

    options = AnalysisOptions(
        census=settings.census or None, first_adult=settings.first_adult or None
    )
    with_target = options
    if not loaded.is_minimal:
        with_target = replace(options, target_lambda=settings.target, ages=settings.ages or None)
    unchanged = _assess(loaded, options, settings.females, settings.years)
    for_target = _assess(edited, with_target, settings.females, settings.years)
    if edited is not loaded and not loaded.is_minimal:
        same_start = same_females(
            unchanged.population, for_target.population, unchanged.projection_options
        )
        for_target = replace(for_target, projection_options=same_start)
    changed = for_target
    if plan:
        with_plan = replace(options, change=list(map(str, plan)))
        changed = assess(edited, with_plan, for_target.projection_options, Detail.COLUMNS)
    return Scenario(
        entry=entry,
        unchanged=unchanged,
        changed=changed,
        for_target=for_target,
        edited=edited,
        edits=sliders.in_words(),
        settings=settings,
    )
