"""From a file to populations: bytes to sheets, a sheet to blocks, blocks to models."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from lhtools.errors import InputError
from lhtools.io.formats.grid import Grid
from lhtools.io.formats.r_data import R_MARKS, read_r_data
from lhtools.io.formats.source import load, unpack
from lhtools.io.formats.text import read_text
from lhtools.io.formats.workbook import WORKBOOK_MARKS, read_workbook
from lhtools.io.layouts import blocks
from lhtools.io.layouts.blocks import WHAT_IS_READ, Blocks, NothingFound
from lhtools.io.layouts.comadre import read_comadre
from lhtools.io.layouts.find_tables import best_header
from lhtools.io.layouts.headers import LIFE_TABLE, MATRIX, RATES, STAGES, check_roles
from lhtools.io.layouts.life_tables import read_life_tables
from lhtools.io.layouts.matrices import read_matrices
from lhtools.io.layouts.rates import read_rates
from lhtools.io.layouts.stages import read_stages
from lhtools.io.layouts.table import Table
from lhtools.io.options import ReadOptions
from lhtools.models.populations import Populations


class Reading(NamedTuple):
    populations: Populations
    lines: list[str]  # how the source was read
    tables: Sequence[Table] = ()  # its columns, for a caller that wants more of them

    def account(self, name: str) -> str:
        return f"Read {name} as " + "\n  ".join(self.lines)


def _reading(kind: str, read: tuple[Populations, list[str]], options: ReadOptions) -> Reading:
    populations, lines = read
    count = len(populations.labels)
    lines = [f"{kind}: {count:,} population{'s' * (count != 1)}", *lines]
    return Reading(replace(populations, step=options.step or 1), lines)


def _read_blocks(found: Blocks, options: ReadOptions, name: str, spread: bool) -> Reading:
    layouts = {
        RATES: lambda: read_rates(found.tables, options, spread),
        LIFE_TABLE: lambda: read_life_tables(found.tables, options, name),
        STAGES: lambda: read_stages(found.tables, options, name),
        MATRIX: lambda: read_matrices(found.matrices, options, name),
    }
    populations, lines, _ = _reading(found.kind, layouts[found.kind](), options)
    return Reading(populations, lines + found.remarks, found.tables)


def _candidates(sheets: dict[str, Grid], wanted: str | None) -> list[list[str]]:
    """The sheets to search, in rounds: hidden ones count only if no visible one holds data."""
    if wanted is None:
        used = [name for name, grid in sheets.items() if grid.filled.any()]
        return [[name for name in used if sheets[name].visible == seen] for seen in (True, False)]
    choices = {str(number): name for number, name in enumerate(sheets, 1)}
    choices |= {name.casefold(): name for name in sheets}
    if str(wanted).casefold() not in choices:
        raise InputError(f"no sheet is called {wanted!r}: give --sheet one of {list(sheets)}")
    return [[choices[str(wanted).casefold()]]]


def _choose_sheet(sheets: dict[str, Grid], options: ReadOptions) -> tuple[str, Blocks]:
    """The one sheet that holds data, with its blocks."""
    reasons, idle = [], []
    for names in _candidates(sheets, options.sheet):
        found: dict[str, Blocks | InputError] = {}
        for name in names:
            try:
                found[name] = blocks.find_blocks(sheets[name], options)
            except NothingFound as error:
                reasons.append(f"sheet {name!r}: {error}")
                idle.append(name)
            except InputError as error:
                found[name] = InputError(f"sheet {name!r}: {error}")
        if len(found) > 1:
            raise InputError(
                f"the sheets {list(found)} each hold data: choose one with --sheet NAME"
            )
        for name, outcome in found.items():
            if isinstance(outcome, InputError):
                raise outcome
            hidden = [other for other, grid in sheets.items() if not grid.visible and other != name]
            said = [f"{'' if sheets[name].visible else 'hidden '}sheet {name!r}"]
            said += [f"no table was found in {idle}"] * bool(idle)
            said += [f"the hidden {hidden} were left out"] * bool(hidden)
            return name, outcome._replace(remarks=["; ".join(said), *outcome.remarks])
    raise InputError("\n  ".join(reasons[:5]) or f"there is no table in it. {WHAT_IS_READ}")


def read_bytes(
    data: bytes, name: str, options: ReadOptions, spread: bool = False, quiet: bool = True
) -> Reading:
    """`name` is the file's, for messages. `spread` asks for standard deviations too."""
    where, sheets = name, None
    try:
        check_roles(options.columns)
        data = unpack(data)
        if data.startswith(R_MARKS):
            records, sheets = read_r_data(data, quiet)
            if records:
                return _reading("COMADRE database", read_comadre(records), options)
        elif data.startswith(WORKBOOK_MARKS):
            sheets = read_workbook(data)
        if sheets is not None:
            sheet, found = _choose_sheet(sheets, options)
            where = f"{name}, sheet {sheet!r}"
        elif options.sheet is not None:
            raise InputError("this is no workbook, so it has no sheets: drop --sheet")
        else:
            found = blocks.find_blocks(read_text(data, options.encoding), options)
        return _read_blocks(found, options, Path(name).stem, spread)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def read_file(path: str | os.PathLike[str], *, spread: bool = False, **options: Any) -> Reading:
    return read_bytes(*load(path), ReadOptions(**options), spread)


def read_frame(frame: pd.DataFrame, options: ReadOptions, spread: bool = False) -> Reading:
    check_roles(options.columns)
    headers = [str(column).strip() for column in frame.columns]
    header = best_header(headers, options.columns)
    if header.lacks and len(header.data_columns) < 2:
        raise InputError(f"the DataFrame has no known columns. {WHAT_IS_READ} (ProjectionMatrix)")
    if header.lacks:
        raise blocks.refuse_header("the DataFrame", headers, header)
    if frame.empty and header.kind != RATES:
        raise InputError("the DataFrame has no rows")
    table = Table.of_frame(frame, headers, *header, options.decimal)
    return _read_blocks(blocks.table_blocks([table], [], options), options, "", spread)
