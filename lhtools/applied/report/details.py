"""The detail for one population: its elasticities, its other statistics and its life cycle."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from lhtools.applied.analysis.assessment import Assessment
from lhtools.applied.analysis.evaluation import Evaluation
from lhtools.applied.report.elasticity_charts import by_class_chart
from lhtools.applied.report.life_cycle import life_cycle_chart
from lhtools.applied.report.parts import Cell, Chart, Row, Table, cell_with_interval
from lhtools.applied.report.scenarios import scenarios_of
from lhtools.applied.wording import verdicts
from lhtools.applied.wording.numbers import CENSUS_NAMES, capitalised, percent
from lhtools.display import RATES, meaning, readable, symbol
from lhtools.errors import InputError
from lhtools.models.pattern import ElasticityPattern

STATISTICS = ["lambda1", "R0", "alpha", "Abar"]
INCLUDES_PLAN = "These values include the plan."
three_decimals = "{:z.3f}".format


class Details(NamedTuple):
    """The results that support the summary of one population."""

    top_ranked_rate: str
    elasticities: Table | None
    by_class: Chart | None
    statistics: Table
    life_cycle: Chart | None
    matrix_sums: Table | None


def _elasticities(evaluation: Evaluation) -> Table | None:
    """Tabulate the elasticities of the three vital rates, under each census if that matters."""
    numbers, columns = evaluation.numbers, {}
    for census, pattern in evaluation.patterns.items():
        results = pattern.columns("E") | ElasticityPattern(*pattern.normalized()).columns("En")
        suffix = f", {census}-breeding" if census else ""
        for prefix, title in (("E", "Elasticity"), ("En", "Normalised elasticity")):
            columns[title + suffix] = [
                cell_with_interval(numbers | results, f"{prefix}_{rate}", three_decimals)
                for rate in RATES
            ]
    if not columns:
        return None
    footnote = "Normalised elasticities are scaled to sum to 1."
    if "P_m_largest" in numbers:
        columns["Draws in which it ranks first"] = [
            Cell(percent(numbers[f"P_{rate}_largest"])) for rate in RATES
        ]
        footnote += " Brackets give 95 % intervals."
    if evaluation.is_changed:
        footnote += f" {INCLUDES_PLAN}"
    rows = list(zip(map(capitalised, RATES.values()), *columns.values(), strict=True))
    return Table(["Vital rate", *columns], rows, footnote)


def _statistics(assessment: Assessment) -> Table:
    """Tabulate the growth rate, the net reproductive rate and the ages in each scenario."""
    scenarios = scenarios_of(assessment)
    shown = [name for name in STATISTICS if not np.isnan(assessment.baseline.numbers[name])]
    if not assessment.knows_trend:
        shown = [name for name in shown if name != "lambda1"]
    cell = partial(cell_with_interval, write=readable)
    titles = [f"{capitalised(meaning(name))}, {symbol(name)}" for name in shown]
    footnote = f"Ages are in {assessment.population.unit}s." if "Abar" in shown else ""
    rows: list[Row] = [
        [scenario.label, *(cell(scenario.evaluation.numbers, name) for name in shown)]
        for scenario in scenarios
    ]
    if assessment.plans:
        return Table(["Plan", *titles], rows, footnote)
    return Table(["Quantity", "Value"], list(zip(titles, rows[0][1:], strict=True)), footnote)


def _matrix_sum_rows(evaluation: Evaluation) -> Iterator[list[str]]:
    """Yield the matrix-element sums under each census."""
    for census, sums in evaluation.matrix_sums.items():
        yield [capitalised(CENSUS_NAMES[census]), *map(three_decimals, sums)]


def _matrix_sums(assessment: Assessment) -> Table | None:
    """Tabulate the matrix-element sums, which are defined only for the model's own time step."""
    rows = list(_matrix_sum_rows(assessment.main)) if assessment.population.step == 1 else []
    footnote = INCLUDES_PLAN if assessment.main.is_changed else ""
    return Table(["Census", *map(capitalised, RATES.values())], rows, footnote) if rows else None


def details_of(assessment: Assessment) -> Details:
    """Return the detail for one population."""
    by_class = life_cycle = None
    with suppress(InputError):  # minimal data have no classes, and some rates have too many
        by_class = by_class_chart(assessment)
        life_cycle = life_cycle_chart(assessment.population)
    main = assessment.main
    rankings = [verdicts.top_ranked_rate(main), verdicts.ranking_by_matrix_sums(main)]
    return Details(
        " ".join(filter(None, rankings)),
        _elasticities(assessment.main),
        by_class,
        _statistics(assessment),
        life_cycle,
        _matrix_sums(assessment),
    )
