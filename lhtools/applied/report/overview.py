"""The opening for several populations, and the table that lists a large number of them."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from lhtools.applied.analysis.evaluation import STEADY_TOLERANCE
from lhtools.applied.analysis.options import UNNAMED_PLAN, AnalysisOptions
from lhtools.applied.analysis.required_changes import MULTIPLIER_COLUMNS
from lhtools.applied.analysis.result_table import (
    MATRIX_SUM_COLUMNS,
    PATTERN_COLUMNS,
    Results,
    results_of,
)
from lhtools.applied.population.populations import Populations
from lhtools.applied.report.parts import Cell, Row, Table, cell_with_interval
from lhtools.applied.report.scenarios import scenarios_of
from lhtools.applied.report.summary import chance_cell, growth_cell
from lhtools.applied.wording import plans, verdicts
from lhtools.applied.wording.numbers import capitalised, listed
from lhtools.display import RATES, meaning, readable, symbol

MOST_ROWS = 300
COLUMNS = [
    *("lambda1_before", "lambda1", "P_decline", "alpha", "Abar"),
    *(*PATTERN_COLUMNS, *MULTIPLIER_COLUMNS, "factor_ages"),
]
_two_decimals = "{:z.2f}".format


class Overview(NamedTuple):
    """The verdict on several populations, and the table that supports it."""

    verdict: str
    findings: list[str]
    table: Table


def _verdict(known: pd.DataFrame) -> str:
    """Count the declining populations: with no change, and under each named plan."""
    if known.empty:
        return "The trends of these populations are not known."
    if "plan" not in known:
        return verdicts.declines_by_plan(known)[0]
    declining = (known["lambda1"] < 1 - STEADY_TOLERANCE).groupby(known["plan"], sort=False).sum()
    one_plan = known[known["plan"] == declining.index[0]]
    (unchanged,) = verdicts.declines_by_plan(pd.DataFrame({"lambda1": one_plan["lambda1_before"]}))
    counts = listed([f"{count:,} under “{name}”" for name, count in declining.items()])
    return f"{unchanged[:-1]} with no change, compared with {counts}."


def _row_label(row: dict[str, str]) -> Cell:
    return Cell(row["name"] or "Unnamed", row.get("plan", ""))


def _write(value: float) -> str:
    return "–" if np.isnan(value) else _two_decimals(value)


def _trend_cell(numbers: Mapping[str, float]) -> Cell:
    """Write the growth rate, with its interval and the chance of decline if it has them."""
    cell = growth_cell(numbers)
    if not cell.aside:
        return cell
    return cell._replace(aside=f"{cell.aside}; chance of decline {chance_cell(numbers).text}")


def _of_few(results: Results) -> Table:
    """Tabulate the trend and the top-ranked rate of each population that has results."""
    rows: list[Row] = []
    units = {assessment.population.unit for assessment in results.assessments.values()}
    unit = next(iter(units)) if len(units) == 1 else "unit of time"
    header, footnote = [], ""
    for assessment in results.assessments.values():
        scenarios, population = scenarios_of(assessment), assessment.population
        trends = [
            _trend_cell(scenario.evaluation.numbers)
            if assessment.knows_trend
            else Cell("Not known")
            for scenario in scenarios
        ]
        patterns = assessment.main.patterns.values()
        firsts = {name for pattern in patterns for name in verdicts.leading_rates(pattern)}
        top_ranked = " or ".join(name for name in RATES.values() if name in firsts) or "not known"
        label = Cell(population.name, f"per {population.unit}" if len(units) > 1 else "")
        rows.append([label, *trends, capitalised(top_ranked)])
        header = [f"Long-term change per {unit}"]
        if assessment.plans:
            header = [scenario.label for scenario in scenarios]
            footnote = f"Percentages are long-term changes per {unit}."
    if any(isinstance(cell, Cell) and cell.aside for row in rows for cell in row[1:]):
        footnote += " Brackets give 95 % intervals."
    header = ["Population", *header, "Largest elasticity"]
    return Table(header, rows, footnote.strip(), text_columns=len(header))


def _with_multipliers(
    populations: Populations, options: AnalysisOptions, results: Results
) -> Results:
    """Add the multipliers that give λ₁ = 1, unless there is a target or they take too long."""
    if options.target_lambda or len(populations.listed) > MOST_ROWS:
        return results
    steady = results_of(populations, replace(options, target_lambda=1, draws=None)).table
    return results._replace(table=results.table.assign(**steady[MULTIPLIER_COLUMNS]))


def _typical_change(known: pd.DataFrame, target: float) -> list[str]:
    """Say how many of the populations below the target can reach it by a change in one rate."""
    if "plan" in known or "factor_m" not in known:
        return []
    below = known[known["lambda1"] < target - STEADY_TOLERANCE]
    smallest = below[MULTIPLIER_COLUMNS].min(axis=1).dropna()
    if smallest.empty:
        return []
    return [
        f"Of the {len(below):,} with λ₁ below {target:g}, {len(smallest):,} could reach it by a "
        "rise in one vital rate. The smallest sufficient rise has a median of "
        f"{100 * (smallest.median() - 1):,.1f} %."
    ]


def _of_many(table: pd.DataFrame, options: AnalysisOptions, of_matrix: bool) -> Table:
    """Tabulate the main results for the first populations."""
    shown = table.head(MOST_ROWS)
    columns = [name for name in COLUMNS if name in shown and shown[name].notna().any()]
    writers = {
        name: _write
        if name in (*PATTERN_COLUMNS, "P_decline")
        else partial(readable, digits=3 if name in ("alpha", "Abar") else 4)
        for name in columns
    }
    rows = [
        [_row_label(row), *(cell_with_interval(row, name, writers[name]) for name in columns)]
        for row in shown.to_dict("records")
    ]
    footnotes = ["; ".join(f"{symbol(name)}: {meaning(name)}" for name in columns) + "."]
    if any(name.startswith("factor_") for name in columns):
        footnotes.append(
            f"Each multiplier alone gives λ₁ = {options.target_lambda or 1:g}; a dash means that "
            "there is none."
        )
    if "lambda1_lo" in shown:
        footnotes.append("Brackets give 95 % intervals.")
    for name, plan in options.parsed_plans.items():
        subject = "The plan" if name == UNNAMED_PLAN else f"“{name}”"
        footnotes.append(f"{subject} multiplies {plans.plan_in_words(plan, of_matrix)}.")
    if len(table) > MOST_ROWS:
        footnotes.append(
            f"These are the first {MOST_ROWS} of {len(table):,} rows; lhtools analyze gives all."
        )
    return Table(["Population", *map(symbol, columns)], rows, " ".join(footnotes))


def overview_of_few(results: Results) -> Overview:
    """Introduce a few populations, each of which also gets its own sections."""
    known = results.with_known_trend()
    findings = [
        *verdicts.uncertain_trends_by_plan(known),
        *verdicts.rankings_by_matrix_sums(results.table),
    ]
    return Overview(_verdict(known), findings, _of_few(results))


def overview_of_many(
    populations: Populations, options: AnalysisOptions, results: Results
) -> Overview:
    """Summarise populations that are too many to present one by one."""
    results = _with_multipliers(populations, options, results)
    known = results.with_known_trend()
    findings = [
        *verdicts.uncertain_trends_by_plan(known),
        *verdicts.top_ranked_rates_by_plan(results.table),
        *verdicts.rankings_by_matrix_sums(results.table),
        *_typical_change(known, options.target_lambda or 1),
    ]
    of_matrix = any(population.is_matrix for population in populations.listed.values())
    return Overview(_verdict(known), findings, _of_many(results.table, options, of_matrix))


def matrix_sums_of_many(table: pd.DataFrame) -> Table | None:
    """Tabulate the matrix-element sums, which the results include if a census was chosen."""
    if "Eb_m" not in table:
        return None
    rows: list[Row] = [
        [_row_label(row), *(_write(row[name]) for name in MATRIX_SUM_COLUMNS)]
        for row in table.head(MOST_ROWS).dropna(subset=MATRIX_SUM_COLUMNS).to_dict("records")
    ]
    return Table(["Population", *map(capitalised, RATES.values())], rows) if rows else None
