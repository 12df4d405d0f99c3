"""Reading tables of stages with durations, which are converted to life tables."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from lhtools.applied.io import plausibility
from lhtools.applied.io.formats.grid import Rows
from lhtools.applied.io.layouts import fertility, row_details
from lhtools.applied.io.layouts.cell_checks import CellCheck, refuse_bad_cells
from lhtools.applied.io.layouts.column_roles import FISHING_MORTALITY
from lhtools.applied.io.layouts.survival import as_survival
from lhtools.applied.io.layouts.table import Table
from lhtools.applied.io.options import ReadOptions
from lhtools.applied.notes import reading
from lhtools.applied.notes.note import Note
from lhtools.applied.population.populations import Population, Populations
from lhtools.applied.refusals import attempt
from lhtools.errors import InputError
from lhtools.models.checks import MORTALITY_RULE, SURVIVAL_RULE, Array
from lhtools.models.stages import life_table_of_stages

_SURVIVAL_RULES = {
    "survival": SURVIVAL_RULE,
    "qx": SURVIVAL_RULE.replace("survival", "mortality"),
    "Z": MORTALITY_RULE,
}


class StageColumns(NamedTuple):
    """The three columns that a table of stages needs."""

    duration: int
    survival: int  # or mortality
    fertility: int  # or litter size

    @classmethod
    def of(cls, table: Table) -> "StageColumns":
        """Choose the columns, and record that they were used."""

        def first_with(*roles: str) -> int:
            return table.only_column(next(filter(None, map(table.columns, roles))))

        columns = cls(
            first_with("duration"), first_with(*_SURVIVAL_RULES), first_with("mx", "litter")
        )
        if table.meanings[columns.survival].role == "Z" and "F" in table.headers:
            raise InputError(FISHING_MORTALITY)
        for column in [
            *columns,
            *table.columns("name"),
            *table.columns("group"),
            *table.columns("stage"),
        ]:
            table.used_columns[column] = table.meanings[column].role
        return columns


def _unused_options(options: ReadOptions) -> Iterator[Note]:
    if options.s1 is not None:
        yield reading.S1_UNUSED_BY_STAGES()
    if options.fertility_per == "row":
        yield reading.FERTILITY_PERIOD_UNUSED_BY_STAGES()


def _checked_values(table: Table, columns: StageColumns, rows: Rows) -> tuple[Array, Array, Array]:
    """Return the durations, survivals and fertilities or litter sizes, with blanks filled in."""
    duration, survival, young = (table.numbers(i)[rows] for i in columns)
    no_duration, _, no_young = (table.missing(i, table.numbers(i))[rows] for i in columns)
    survival_role = table.meanings[columns.survival].role
    is_last = np.arange(len(rows)) == len(rows) - 1
    before_breeding = np.cumsum(young > 0) == 0
    duration = np.where(no_duration & is_last, np.inf, duration)
    survival = as_survival(survival_role, survival)
    young = np.where(no_young & (before_breeding | table.options.blank_is_zero), 0, young)

    bad_duration = ~(duration > 0) | (np.isinf(duration) & ~is_last)
    bad_survival = ~((survival >= 0) & (survival <= 1))
    duration_rule = "a duration is above 0; only the last may be blank or inf"
    checks = [
        CellCheck(columns.duration, bad_duration, duration_rule),
        CellCheck(columns.survival, bad_survival, _SURVIVAL_RULES[survival_role]),
        *fertility.fertility_checks(columns.fertility, young, no_young),
    ]
    refuse_bad_cells(table, rows, checks)
    return duration, survival, young


def _refuse_impossible_breeding(table: Table, column: int, rows: Rows, mx: Array) -> None:
    """Refuse a population in which newborns breed, or in which no stage does."""
    position = np.arange(len(rows))
    newborns = "the first stage starts at birth, so it cannot breed; add a stage for the young"
    nobody = "no stage of this population breeds; add one, or spell its name alike in every row"
    checks = [
        CellCheck(column, (position == 0) & (mx > 0), newborns),
        CellCheck(column, (position == len(rows) - 1) & ~mx.any(), nobody),
    ]
    refuse_bad_cells(table, rows, checks)


def _population(table: Table, columns: StageColumns, rows: Rows) -> Population:
    """Return the population whose stages are these rows."""
    options = table.options
    rates = [i for i in columns[1:] if table.meanings[i].role != "litter"]
    timing = table.timing([columns.duration], rates)
    duration, survival, young = _checked_values(table, columns, rows)
    duration = timing.in_steps(columns.duration, duration)
    mx, fertility_notes = fertility.daughters_per_female(table, columns.fertility, rows, young)
    _refuse_impossible_breeding(table, columns.fertility, rows, mx)

    notes = [*timing.notes, *fertility_notes, *_unused_options(options)]
    years_covered = np.ones(len(rows))  # by each survival
    if options.survival_per == "row":
        years_covered = np.where(np.isinf(duration), 1, duration)
        notes.append(reading.SURVIVAL_COVERS_STAGE())
    survival = survival ** (1 / years_covered)
    model = life_table_of_stages(duration, survival, mx)
    if duration[-1] <= 1 and survival[-1] > 0 and mx[-1] > 0:
        endless = life_table_of_stages(np.append(duration[:-1], np.inf), survival, mx)
        if both := plausibility.growth_if_different(model, endless, options.step or 1):
            growth, open_growth = both
            notes.append(
                reading.LAST_STAGE_MAY_BE_OPEN(
                    duration=duration[-1],
                    survival=survival[-1],
                    growth=growth,
                    open_growth=open_growth,
                )
            )
    notes += plausibility.check_adult_survival(
        model, plausibility.years_per_step(timing.unit, options)
    )
    spans = row_details.spans_between(np.append(0, np.cumsum(duration)).round(9))
    rate = "mortality" if table.meanings[columns.survival].role == "Z" else "survival"
    return Population(
        model=model,
        notes=tuple(notes),
        unit=timing.unit,
        stages=row_details.stage_names(table, rows, spans),
        counts=row_details.current_counts(table, rows, spans),
        uncertain_cells=[
            *row_details.uncertain_cells(table, columns.survival, rows, rate, spans, years_covered),
            *row_details.uncertain_cells(table, columns.fertility, rows, "fertility", spans),
        ],
    )


def read_stages(
    tables: Sequence[Table], options: ReadOptions, default_name: str
) -> tuple[Populations, list[str]]:
    """Return the populations, and lines that say how the columns were read."""
    names, jobs = [], []
    for number, table in enumerate(tables, 1):
        table.refuse_ragged()
        columns = StageColumns.of(table)
        title = " ".join(table.titles).strip() or f"table {number}"
        title = table.sheet or (title if len(tables) > 1 else default_name)
        row_names = table.population_names()
        for name, rows in pd.Series(row_names).groupby(row_names, sort=False).indices.items():
            names.append(table.with_sheet_name(str(name)) if name else title)
            jobs.append((table.sheet, partial(_population, table, columns, rows)))
    line = "the stages were converted to ages"
    if options.survival_per != "row":
        line += "; survival and fertility are per year of a stage"
    return Populations.of(names, attempt(jobs, options.skip_invalid)), [line]
