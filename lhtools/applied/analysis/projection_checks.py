"""What a projection includes, what it leaves out, and what its model cannot show."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lhtools.applied.analysis.adulthood import why_first_adult_is_needed
from lhtools.applied.analysis.options import AnalysisOptions, ProjectionOptions
from lhtools.applied.analysis.parameter_uncertainty import understated_uncertainty
from lhtools.applied.notes import projection as notes
from lhtools.applied.notes.note import Note
from lhtools.applied.notes.phrases import describe_hidden_survival
from lhtools.applied.population.classes import Classes
from lhtools.applied.population.plans import Plan
from lhtools.applied.population.populations import YEARS_IN, Population
from lhtools.models.checks import Array

FEW_FEMALES = 50  # below this number, demographic stochasticity matters
INFLUENTIAL = 0.01  # the elasticity from which a survival clearly affects growth


def uncounted_animals(classes: Classes, plan: Plan, options: AnalysisOptions) -> Iterator[Note]:
    """Warn if a plan acts on animals that are in no class, because their survival is hidden."""
    changed = classes.hidden & ~np.isclose(classes.under(plan).survival, classes.survival, 1e-12, 0)
    for number in classes.start[changed][:1]:
        if number:
            yield notes.PLAN_ACTS_ON_UNCOUNTED(number=number)
        elif options.plans:
            yield notes.YOUNG_NOT_COUNTED()


def missing_newborns(classes: Classes, start: Array) -> Iterator[Note]:
    """Point out that starting numbers given by name include no newborns."""
    if classes.projection_step().after_breeding and not start[:, 0].any():
        numbered = classes.numbered_stages(str(classes.FIRST_COUNTED))
        noun = f"{classes.NOUN} " if numbered else ""
        yield notes.NO_NEWBORNS_AT_START(youngest=f"{noun}{classes.FIRST_COUNTED}")


def counts_for_stages(population: Population, options: ProjectionOptions) -> Iterator[Note]:
    """Warn of a list of starting numbers that may have been meant by stage, and not by age."""
    if not options.start_is_list:
        return
    counts, stages = np.ravel(np.asarray(options.start)), population.stages
    stages_are_ages = all(span.end - span.first == 1 for span in stages.values())
    if len(counts) == len(stages) and not stages_are_ages:
        names = [f"stage {name}" if name.isdigit() else name for name in stages]
        named = ",".join(f"{name}={count:g}" for name, count in zip(names, counts, strict=True))
        yield notes.COUNTS_READ_BY_AGE(count=len(counts), named=named)


def widely_varying_survival(survival: float, variation: float) -> Iterator[Note]:
    """Warn if this variation gives a survival a standard deviation larger than its mean."""
    largest_coefficient = np.sqrt((1 - survival) / survival)
    if variation * largest_coefficient > 1:
        yield notes.SMALL_SURVIVAL_VARIES_WIDELY(
            survival=survival,
            coefficient=variation * largest_coefficient,
            smaller=0.6 / largest_coefficient,  # still below 1 after rounding to one digit
        )


def limits_of_model(
    population: Population, classes: Classes, options: ProjectionOptions
) -> Iterator[Note]:
    """Yield what the model cannot count or cannot vary, under one census."""
    if options.variation:
        for number in classes.start[classes.hidden][:1]:
            yield notes.HIDDEN_SURVIVAL_CANNOT_VARY(**describe_hidden_survival(number))
        influential = (classes.elasticities()[0] > INFLUENTIAL) & classes.limiting
        smallest = classes.survival[influential].min(initial=1)
        yield from widely_varying_survival(smallest, options.variation)
    counts_adults, reason = options.count == "adults", why_first_adult_is_needed(population)
    if reason and (options.variation or counts_adults):
        first = min(classes.adult_from, classes.start[-1])
        yield notes.FIRST_ADULT_GUESSED(first=first, reason=reason)
    elif counts_adults and classes.adult_from > classes.start[-1] and classes.hidden[-1]:
        yield notes.CENSUS_SEES_NO_ADULT(last=classes.start[-1])
    if population.is_matrix and population.census == "pre":
        yield notes.PRE_BREEDING_START()
    elif classes.hidden.any():
        yield (
            notes.LAST_MOTHERS_NOT_IN_RISK()
            if options.threshold
            else notes.LAST_MOTHERS_NOT_COUNTED()
        )


def _sources_of_risk(options: AnalysisOptions, projection_options: ProjectionOptions) -> Note:
    """Say which of the three sources of risk the numbers include."""
    sources = {
        "parameter uncertainty": bool(options.draws),
        "environmental stochasticity": bool(projection_options.variation),
        "demographic stochasticity": projection_options.demographic,
    }
    if not any(sources.values()):
        return notes.RISK_WITHOUT_CHANCE()
    omitted = " and ".join(name for name, is_included in sources.items() if not is_included)
    return notes.SOURCES_OF_RISK(
        quantity="the risk" if projection_options.threshold else "the interval",
        included=" and ".join(name for name, is_included in sources.items() if is_included),
        omitted=omitted and f", and leaves out {omitted}",
    )


def notes_on_outcome(
    population: Population,
    options: AnalysisOptions,
    projection_options: ProjectionOptions,
    table: pd.DataFrame,
) -> Iterator[Note]:
    """Yield the notes on a finished projection that do not depend on the census."""
    threshold, females = projection_options.threshold, table.filter(like="females")
    yield from counts_for_stages(population, projection_options)
    if threshold and table["P_below"].iloc[0] == 1:
        yield notes.STARTS_BELOW_THRESHOLD(females=table["females"].iloc[0], threshold=threshold)
    if threshold or "females_lo" in table:
        yield _sources_of_risk(options, projection_options)
    for year in table["year"][np.isinf(females).any(axis=1)][:1]:
        yield notes.OVERFLOW(year=year)
    lowest = females.min(axis=None)
    if threshold and not projection_options.demographic and max(lowest, threshold) < FEW_FEMALES:
        yield notes.FEW_ANIMALS(lowest=lowest)
    if population.unit != "year":
        step = f"1/{1 / YEARS_IN[population.unit]:.4g}" if population.unit in YEARS_IN else "YEARS"
        yield notes.ROWS_ARE_NOT_YEARS(unit=population.unit, step=step)
    if projection_options.variation and population.step != 1:
        yield notes.VARIATION_IS_PER_STEP()
    if options.draws:
        yield from understated_uncertainty(population)
        if population.spreads.get("alpha") or population.spreads.get("omega"):
            yield notes.AGES_ROUNDED()
