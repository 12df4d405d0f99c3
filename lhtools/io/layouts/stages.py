"""Tables of stages with durations, written out as ages."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from lhtools.errors import InputError, listing
from lhtools.io.layouts.table import Table
from lhtools.io.options import ReadOptions
from lhtools.models.checks import SURVIVAL_RULE
from lhtools.models.life_table import LifeTable
from lhtools.models.populations import Entry, Populations
from lhtools.models.stages import life_table_of_stages

ROLES = ("duration", "survival", "mx")


def _model(table: Table, columns: list[int], rows: Any, options: ReadOptions) -> LifeTable:
    duration, survival, mx = (table.numbers(i)[rows] for i in columns)
    no_duration, _, no_mx = (table.missing(i, table.numbers(i))[rows] for i in columns)
    last = np.arange(len(rows)) == len(rows) - 1
    duration = np.where(no_duration & last, np.inf, duration)
    mx = np.where(no_mx & ((np.cumsum(mx > 0) == 0) | options.blank_is_zero), 0, mx)
    rules = [
        (
            ~(duration > 0) | (np.isinf(duration) & ~last),
            "a duration is above 0; only the last may be blank or inf",
        ),
        (~((survival >= 0) & (survival <= 1)), SURVIVAL_RULE),
        (
            ~(np.isfinite(mx) & (mx >= 0)),
            "fertility is a number, 0 or more (--blank-is-zero reads blanks as 0)",
        ),
    ]
    faults = [
        table.fault(row, i, rule)
        for i, (bad, rule) in zip(columns, rules, strict=True)
        for row in rows[bad]
    ]
    if mx[0] > 0:
        rule = "the first stage starts at birth, when nobody breeds; add a stage for the young"
        faults.append(table.fault(rows[0], columns[2], rule))
    if not faults and not mx.any():
        rule = "no stage of this population breeds; add one, or spell its name alike in every row"
        faults.append(table.fault(rows[-1], columns[2], rule))
    if faults:
        raise InputError(listing(faults))
    return life_table_of_stages(duration, survival, mx)


def read_stages(
    tables: Sequence[Table], options: ReadOptions, default_name: str
) -> tuple[Populations, list[str]]:
    """The populations, and how the columns were read."""
    entries: list[Entry] = []
    lines = ["stages were written out as ages; survival and fertility are per year of a stage"]
    for number, table in enumerate(tables, 1):
        table.refuse_ragged()
        columns = [table.one_of(role, table.columns(role)) for role in ROLES]
        names = table.population_names()
        title = (
            " ".join(table.titles).strip() or f"table {number}" if len(tables) > 1 else default_name
        )
        for name, rows in pd.Series(names).groupby(names, sort=False).indices.items():
            try:
                entries.append((str(name) or title, _model(table, columns, rows, options), ""))
            except InputError as error:
                if not options.skip_invalid:
                    raise
                entries.append((str(name) or title, None, " ".join(str(error).split())))
        lines += table.account({i: meaning.role for i, meaning in table.meanings.items()})
    return Populations.listed(entries), lines
