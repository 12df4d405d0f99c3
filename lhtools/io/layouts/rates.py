"""Constant rates, a row for each population."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lhtools.errors import SCREENFUL, InputError, listing
from lhtools.io.layouts.field_units import MEASURED, Conversion
from lhtools.io.layouts.headers import DEVIATION, might_be_survival, time_unit
from lhtools.io.layouts.table import Table
from lhtools.io.options import ReadOptions
from lhtools.models.checks import Array, Fault, rate_faults, spread_faults
from lhtools.models.constant_f import ConstantF
from lhtools.models.minimal import MinimalData
from lhtools.models.populations import Populations
from lhtools.models.vital_rates import VitalRates


class _Block(NamedTuple):
    """One set of rate columns, read and checked."""

    labels: pd.DataFrame
    values: dict[str, Array]  # by field: alpha, omega, s1, …, sa_sd
    s1_follows: Any
    faults: dict[int, list[str]]  # for the first bad rows, or all if they are to be skipped
    bad: Any
    minimal: dict[int, MinimalData]  # rows that have only what Heppell's model needs


def _choose_columns(table: Table, columns: list[int], options: ReadOptions) -> dict[str, int]:
    chosen = {}
    for role in dict.fromkeys(table.meanings[i].role for i in columns):
        rivals = [i for i in columns if table.meanings[i].role == role]
        if role == "name":
            chosen[role] = next((i for i in rivals if table.headers[i].lower() == role), rivals[0])
        elif role == "lambda":
            chosen[role] = rivals[0]
        else:
            untagged = [i for i in rivals if not table.meanings[i].tag]
            chosen[role.lower()] = table.one_of(role, untagged or rivals)
    if "m" in chosen and "f" in chosen:
        raise InputError(
            f"{table.describe(chosen['m'])} and {table.describe(chosen['f'])} both give fertility: "
            "choose with --column m=HEADER or --column F=HEADER"
        )
    unknown = [
        i
        for i, text in enumerate(table.headers)
        if i not in table.meanings and might_be_survival(text)
    ]
    if unknown and not ("s1" in chosen or "S1" in options.columns or options.s1):
        raise InputError(
            f"{table.describe(unknown[0])} could be first-year survival: "
            "use it with --column S1=HEADER, or leave it out with --column S1="
        )
    if len({time_unit(table.headers[i]) for f, i in chosen.items() if f != "name"}) > 1:
        raise InputError("the headers name different units of time: give every age and rate in one")
    return chosen


def _labels(table: Table, column: int | None) -> pd.DataFrame:
    names: Any = ""
    if column is not None and table.frame is not None and table.frame.dtypes.iloc[column] == "str":
        names = table.frame.iloc[:, column].array  # already text: no need to convert
    elif column is not None:
        names = table.text(column)
    if table.frame is None:
        names = np.full(table.size, "", object) if column is None else names
        for row in np.flatnonzero(names == "").tolist():
            names[row] = table.row_name(row)
    no_notes = pd.Series([""]).array.repeat(table.size)
    index = pd.RangeIndex(table.size) if table.frame is None else table.frame.index
    return pd.DataFrame({"name": names, "note": no_notes}, index, copy=False)


def _read_block(table: Table, chosen: dict[str, int], options: ReadOptions, spread: bool) -> _Block:
    labels = _labels(table, chosen.get("name"))
    values = {field: table.numbers(i) for field, i in chosen.items() if field != "name"}
    given = Conversion(table, chosen, values)
    given.convert()
    minimal, inputs = given.minimal_rows()
    follows = given.blank("s1")
    if options.s1 is not None and not follows.any():
        raise InputError(f"{table.describe(chosen['s1'])} gives first-year survival: drop --s1")
    if follows.any():
        stand_in = values.get("sj", np.nan) if options.s1 is None else options.s1
        values["s1"] = np.where(follows, stand_in, values.get("s1", np.nan))
    given.solve_missing(~minimal, follows & (options.s1 is None))
    follows &= np.isnan(given.solved.get("solved_S1", np.nan)) | ~np.isnan(
        given.solved.get("solved_Sj", np.nan)
    )
    if options.s1 is None and "s1" in chosen:
        given.notes.append((follows & ~minimal, "S₁ is blank, so it follows Sj", 0))
    if notes := given.written_notes():
        labels.iloc[list(notes), 1] = ["; ".join(texts) for texts in notes.values()]
    labels = labels.assign(**given.solved) if given.solved else labels
    values = {name: column for name, column in values.items() if name not in MEASURED}
    for name in {"omega", "sj", "f" if "f" in values else "m"} - values.keys():
        values[name] = np.full(table.size, np.nan)
    spreads = {}
    for field in [field for field in values if field.endswith("_sd")]:
        sd = values.pop(field)
        if spread:
            spreads[field[:-3]] = values[field] = np.where(table.missing(chosen[field], sd), 0, sd)

    faults = [*rate_faults(values), *spread_faults(values, spreads)]
    faults = [
        fault._replace(rows=fault.rows & ~minimal & ~(follows & (fault.field == "s1")))
        for fault in faults
        if fault.rows.any()
    ]
    faults += given.faults
    if "f" in values:
        only_f = "Oli and Dobson's F form has one juvenile survival; remove S1, or give m for F"
        faults.append(
            Fault("s1", (values["s1"] != values["sj"]) & (values["sj"] > 0) & ~minimal, only_f)
        )
    if table.frame is None and "name" in chosen:
        deviations = labels["name"].isin([*DEVIATION, *map(str.upper, DEVIATION)]).to_numpy()
        rule = "this is no population; put deviations in columns such as Sa_sd"
        faults.append(Fault("name", deviations, rule))
    bad = np.zeros(table.size, bool)
    bad[list(table.ragged)] = True
    for fault in faults:
        bad |= fault.rows
    described = {}
    for row in np.flatnonzero(bad)[: None if options.skip_invalid else SCREENFUL].tolist():
        described[row] = [
            table.fault(row, chosen.get(field, chosen.get("sj", chosen["sa"])), rule)
            if field in chosen or field == "s1"
            else f"{table.row_name(row)} has no {field}: add it, or a lambda to solve it from"
            for field, rows, rule in faults
            if rows[row]
        ]
        if row in table.ragged:
            described[row] = [f"{table.row_name(row)} {table.ragged[row]}"]
    few = {
        row: MinimalData(**{name: column[row] for name, column in inputs.items()})
        for row in np.flatnonzero(minimal & ~bad).tolist()
    }
    return _Block(labels, values, follows & (options.s1 is None), described, bad, few)


def _as_constant_m(block: _Block) -> None:
    """Oli and Dobson's F becomes the constant m that keeps λ₁."""
    good, values = ~block.bad, block.values
    good[list(block.minimal)] = False
    model = ConstantF(**{name: values[name][good] for name in ("alpha", "omega", "sj", "sa", "f")})
    values["m"] = values.pop("f").copy()
    if good.any():
        corrected, block.labels.loc[good, "note"] = model.corrected_with_notes()
        values["m"][good] = corrected.m


def _join(blocks: Sequence[_Block], field: str) -> Array:
    parts = [block.values.get(field, np.zeros(len(block.labels))) for block in blocks]
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def read_rates(
    tables: Sequence[Table], options: ReadOptions, spread: bool
) -> tuple[Populations, list[str]]:
    """The populations, and how the columns were read. `spread` asks for the deviations too."""
    blocks, lines = [], []
    for table in tables:
        used: dict[int, str] = {}
        for columns in table.side_by_side():
            chosen = _choose_columns(table, columns, options)
            used |= {i: table.meanings[i].role for i in chosen.values()}
            blocks.append(_read_block(table, chosen, options, spread))
        lines += table.account(used)
        if {"Sj", "Zj", "Z"} & set(used.values()) and not {"S1", "Z1"} & set(used.values()):
            unless = ", unless lambda gives it" * ("lambda" in used.values() and not options.s1)
            lines.append(f"no S1 column: first-year survival is {options.s1 or 'Sj'}{unless}")
    bad = np.concatenate([block.bad for block in blocks])
    if bad.any() and not options.skip_invalid:
        faults = ["; ".join(found) for block in blocks for found in block.faults.values()]
        message = listing(faults, int(bad.sum()))
        raise InputError(message + "\n  --skip-invalid goes on without such rows" * (len(bad) > 1))
    for block in blocks:
        if "f" in block.values:
            _as_constant_m(block)
        if block.faults:
            block.labels.loc[block.bad, "note"] = ["; ".join(f) for f in block.faults.values()]

    labels = blocks[0].labels
    if len(blocks) > 1:
        labels = pd.concat([block.labels for block in blocks], ignore_index=True)
    starts = np.cumsum([0, *(len(block.labels) for block in blocks)]).tolist()
    models = {
        at + row: model
        for at, b in zip(starts, blocks, strict=False)
        for row, model in b.minimal.items()
    }
    bad[list(models)] = True  # from here on: rows without constant rates
    if bad.all():
        return Populations(labels=labels, models=models), lines
    rated = np.flatnonzero(~bad) if bad.any() else None
    good = slice(None) if rated is None else rated
    fields = dict.fromkeys(field for block in blocks for field in block.values)
    values = {field: _join(blocks, field)[good] for field in fields}
    spreads = {f[:-3]: values.pop(f) for f in fields if f.endswith("_sd")}
    follows = np.concatenate([b.s1_follows for b in blocks])
    populations = Populations(
        labels=labels,
        rates=VitalRates(**values),
        rated=rated,
        models=models,
        spreads=spreads,
        s1_follows=follows[good],
    )
    return populations, lines
