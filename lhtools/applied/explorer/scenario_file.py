"""A scenario as a file that gives back its λ₁ and elasticities, and what that file cannot hold."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from lhtools.applied.analysis.evaluation import classes_for_plan
from lhtools.applied.explorer import labels
from lhtools.applied.explorer.scenario import Scenario
from lhtools.applied.io.formats.grid import cell_text
from lhtools.applied.io.output import to_csv
from lhtools.applied.population.age_classes import AgeClasses
from lhtools.applied.population.classes import Classes
from lhtools.applied.population.matrix_classes import MatrixClasses
from lhtools.applied.population.measured_rates import VITAL_RATE_FIELDS
from lhtools.applied.population.plans import constant_rates_under, keeps_rates_constant
from lhtools.applied.population.populations import Population
from lhtools.models.checks import MOST_CLASSES
from lhtools.models.geometric import adult_series
from lhtools.models.matrix import ProjectionMatrix
from lhtools.models.minimal import MinimalData, TwoAges
from lhtools.models.rate_set import COLUMNS
from lhtools.models.vital_rates import VitalRates


class ScenarioFile(NamedTuple):
    """The text of a CSV file, and the settings to enter again after it has been uploaded."""

    text: str
    kind: str  # as in "a life table"
    settings: Sequence[str] = ()


@lru_cache(maxsize=MOST_CLASSES)  # every label of a matrix is written again on each move
def _as_csv_cell(name: str) -> str:
    return to_csv(pd.DataFrame({"name": [name]})).removeprefix("name\n").removesuffix("\n")


def _joined(lines: Iterable[Sequence[str]]) -> str:
    return "".join(",".join(line) + "\n" for line in lines)


def _table(name: str, headers: Sequence[str], rows: Iterable[Iterable[float]]) -> str:
    """Return rows of numbers, with every digit, each after the population's name."""
    lines = [["name", *headers]]
    lines += [[_as_csv_cell(name), *(cell_text(float(value)) for value in row)] for row in rows]
    return _joined(lines)


def scenario_csv(name: str, rates: VitalRates) -> str:
    """Return constant rates as a file that ``lhtools analyze`` reads."""
    values = [getattr(rates, field) for field in VITAL_RATE_FIELDS]
    return _table(name, [COLUMNS[field] for field in VITAL_RATE_FIELDS], [values])


def _minimal_data(name: str, model: MinimalData | TwoAges, knows_trend: bool) -> str:
    values = model._asdict()
    growth = values.pop("lambda1")
    headers = [COLUMNS.get(field, field.capitalize()) for field in values]
    return _table(
        name, [*headers, "lambda"], [[*values.values(), growth if knows_trend else np.nan]]
    )


def _life_table(population: Population, classes: AgeClasses) -> str:
    """Return age classes as a life table, whose last row says whether any female lives on."""
    has_width = classes.end > classes.start
    age = np.append(classes.start[has_width], classes.end[-1])
    survival = classes.survival[has_width] ** np.diff(age)
    lx, mx = np.append(1, np.cumprod(survival)), np.append(classes.fertility[has_width], 0)
    is_open = classes.repeats > MOST_CLASSES and lx[-1] > 0
    if is_open:
        mx[-1] = mx[-2]
    elif classes.repeats and lx[-1]:
        # An ω between two litters adds part of a litter. Two whole rows can give the same number
        # of births at the same mean age, and so the same λ₁ and elasticities.
        fall = classes.growth_rate() * (age[-1] - age[-2]) - np.log(survival[-1])
        log_births, delay = adult_series(fall, classes.repeats)
        births = mx[-2] * np.exp(log_births)
        mx[-2:] = births * (1 - delay), births * delay * np.exp(fall)
        age, lx, mx = np.append(age, 2 * age[-1] - age[-2]), np.append(lx, 0), np.append(mx, 0)
    else:
        lx[-1] = 0
    unit = "" if population.unit == "year" else f" ({population.unit}s)"
    rows = np.column_stack([age * population.step, lx, mx])
    text = _table(population.name, [f"age{unit}", "lx", "mx"], rows)
    if not is_open:
        return text
    up_to_last_age, last_lx, last_mx = text.rsplit(",", 2)
    return f"{up_to_last_age}+,{last_lx},{last_mx}"


def _matrix(matrix: ProjectionMatrix) -> str:
    """Return survival and fertility as separate blocks, so that no entry's meaning is guessed."""
    names, blocks = [_as_csv_cell(label) for label in matrix.labels], []
    for title, part in (("U", matrix.survival), ("F", matrix.fertility)):
        lines = [[title], ["", *names]] if names else [[title]]
        for row, entries in enumerate(part.tolist()):
            lines.append([*names[row : row + 1], *map(cell_text, entries)])
        blocks.append(_joined(lines))
    return "\n".join(blocks)


def _planned_classes(scenario: Scenario) -> Classes:
    """Return the classes under the user's multipliers. If a census is unknown, either will do."""
    changed = scenario.changed
    plan, population = changed.main.plan, changed.population.under_each_census()[0]
    return classes_for_plan(population, changed.options.named_ages(plan), True).under(plan)


def _first_adult(scenario: Scenario, classes: Classes | None) -> str:
    """Return where adulthood begins, if the file alone would not give the same answer."""
    population = scenario.changed.population
    if isinstance(classes, MatrixClasses) and population.census and not population.first_adult:
        has_moved = classes.matrix.juvenile_classes(classes.census) + 1 != classes.adult_from
        return f"{classes.adult_from:g}" if has_moved else ""
    if isinstance(classes, AgeClasses) and population.first_adult:  # it may be the name of a stage
        return f"{classes.adult_from * population.step:g}"
    return population.first_adult or ""


def _settings_left_out(scenario: Scenario, classes: Classes | None) -> Iterator[str]:
    """Yield the settings that affect the results, but have no place in the file."""
    population, settings = scenario.changed.population, scenario.settings
    if population.is_matrix and population.census:
        yield f"“{labels.CENSUS}: {labels.CENSUSES[population.census]}”"
    if isinstance(classes, MatrixClasses) and classes.census == "pre" and population.s1:
        yield f"“{labels.FIRST_YEAR_SURVIVAL}: {classes.survival[0]:.6g}”"
    if first_adult := _first_adult(scenario, classes):
        yield f"“{labels.FIRST_ADULT}: {first_adult}”"
    if population.step != 1 and not isinstance(classes, AgeClasses):
        yield f"the time step (type --step {population.step:.9g} in “{labels.READING_OPTIONS}”)"
    if settings.females:
        yield "today’s counts"
    if settings.target != 1:
        yield f"“{labels.TARGET}: {settings.target:g}”"


def _contents(scenario: Scenario) -> tuple[str, str, Classes | None]:
    """Return the file's text and kind, and the classes that it was written from, if any."""
    changed = scenario.changed
    population, model, plan = changed.population, changed.population.model, changed.main.plan
    if isinstance(model, MinimalData | TwoAges):
        return _minimal_data(population.name, model, changed.knows_trend), "minimal data", None
    is_annual = population.step == 1 and population.unit == "year"
    if isinstance(model, VitalRates) and is_annual and keeps_rates_constant(plan):
        rates, is_exact = constant_rates_under(model, plan, population.step)
        if is_exact:
            return scenario_csv(population.name, rates), "constant rates", None
    classes = _planned_classes(scenario)
    if isinstance(classes, MatrixClasses):
        return _matrix(classes.matrix), "a matrix", classes
    assert isinstance(classes, AgeClasses)
    return _life_table(population, classes), "a life table", classes


def scenario_file(scenario: Scenario) -> ScenarioFile:
    """Return the population with the user's changes, in the simplest form that holds them."""
    text, kind, classes = _contents(scenario)
    return ScenarioFile(text, kind, list(_settings_left_out(scenario, classes)))
