"""From a file or a DataFrame to populations, telling the kinds of input apart by their content."""

import os
import sys
from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from lhtools.errors import InputError
from lhtools.io.comadre import PACKINGS, R_MARKS, read_comadre, unpack
from lhtools.io.grid import Grid, quoted
from lhtools.io.headers import HINTS, RATES, ROLES
from lhtools.io.layout import Header, best_header, find_tables, first_header
from lhtools.io.life_tables import read_life_tables
from lhtools.io.matrices import find_matrices, read_matrices
from lhtools.io.options import MOST_BYTES, SPARE_ROWS, ReadOptions, check_size
from lhtools.io.rates import read_rates
from lhtools.io.table import Table, frame_cells
from lhtools.io.text import line_count, read_text
from lhtools.io.workbook import read_workbook
from lhtools.models.populations import Populations

WHAT_IS_READ = (
    "Give constant rates (alpha, omega, Sj, Sa, m), a life table (age, lx, mx) or a square "
    "matrix; --column ROLE=HEADER names a column whose header is not recognised"
)


class Reading(NamedTuple):
    populations: Populations
    lines: list[str]  # how the source was read
    tables: Sequence[Table] = ()  # its columns, for a caller that wants more of them

    def account(self, name: str) -> str:
        return f"Read {name} as " + "\n  ".join(self.lines)


def _reading(kind: str, populations: Populations, lines: list[str]) -> Reading:
    count = len(populations.labels)
    return Reading(populations, [f"{kind}: {count:,} population{'s' * (count != 1)}", *lines])


def _check_roles(options: ReadOptions) -> None:
    known = dict.fromkeys(role for roles in ROLES.values() for role in roles)
    for role in options.columns:
        if role not in known:
            raise InputError(f"--column {role}=…: the roles are {', '.join(known)}")


def _refuse_header(where: str, texts: Sequence[str], header: Header) -> InputError:
    needed = ", ".join(HINTS.get(role, role) for role in header.lacks)
    first = "ROLE" if header.lacks[0] == "lx" else header.lacks[0]
    return InputError(
        f"{where} looks like {header.kind} but has no column for {needed} "
        f"(it has {', '.join(quoted(text) for text in texts[:20] if text)}): add it, or name it "
        f"with --column {first}=HEADER"
    )


def _read_tables(tables: list[Table], options: ReadOptions, name: str, spread: bool) -> Reading:
    kind = tables[0].kind
    if any(table.kind != kind for table in tables):
        raise InputError("it holds both constant rates and a life table: give each its own file")
    for role, header in options.columns.items():
        if header and not any(table.columns(role) for table in tables):
            raise InputError(f"--column {role}={header}: {kind} here has no such header or role")
    if kind == RATES:
        return _reading(kind, *read_rates(tables, options, spread))
    return _reading(kind, *read_life_tables(tables, options, name))


def _locate(grid: Grid, options: ReadOptions) -> tuple[Grid, int | None]:
    """The grid the right way round with its header row, or with None if it holds matrices."""
    found = first_header(grid, options.columns)
    if found and not found[1].lacks:
        return grid, found[0]
    if len(grid.cells) <= SPARE_ROWS:
        turned = first_header(grid.transposed(), options.columns)
        if turned and not turned[1].lacks:
            return grid.transposed(), turned[0]
    if found:
        raise _refuse_header(grid.row_name(found[0]), grid.cells[found[0]].tolist(), found[1])
    blocks = find_matrices(grid)
    if not blocks:
        raise InputError(f"no table was found. {WHAT_IS_READ}")
    rows, columns = blocks[0]
    if len(rows) != len(columns) or len(rows) < 2:
        raise InputError(
            f"the {len(rows):,} × {len(columns):,} numbers at {grid.cell_name(rows[0], columns[0])}"
            f" have no known headers and are not a square matrix. {WHAT_IS_READ}"
        )
    return grid, None


def _read_grid(grid: Grid, options: ReadOptions, name: str, spread: bool) -> Reading:
    grid, top = _locate(grid, options)
    if top is None:
        return _reading("matrix", *read_matrices(grid, find_matrices(grid), options, name))
    tables, left_out = find_tables(grid, top, options)
    populations, lines, _ = _read_tables(tables, options, name, spread)
    turned = ["the headers run down a column"] * grid.turned
    return Reading(populations, lines + turned + grid.left_out(left_out), tables)


def _choose_sheet(sheets: dict[str, Grid], options: ReadOptions) -> str:
    if not sheets:
        raise InputError(f"there is nothing in it. {WHAT_IS_READ}")
    usable, reasons = [], []
    for name, grid in sheets.items():
        try:
            _locate(grid, options)
            usable.append(name)
        except InputError as error:
            reasons.append(f"sheet {name!r}: {error}")
            if first_header(grid, options.columns):  # a table, but for one header
                usable.append(name)
    if len(usable) > 1:
        raise InputError(f"the sheets {usable} each hold data: choose one with --sheet NAME")
    if not usable:
        raise InputError("\n  ".join(reasons[:5]))
    return usable[0]


def read_bytes(data: bytes, name: str, options: ReadOptions, spread: bool = False) -> Reading:
    """`name` is the file's, for messages. `spread` asks for standard deviations too."""
    where, stem = name, Path(name).stem
    try:
        _check_roles(options)
        _check_bytes(len(data))
        data = unpack(data)
        if data.startswith(R_MARKS):
            return _reading("COMADRE database", *read_comadre(data))
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError("this is an old or locked Excel file: save it as xlsx or CSV")
        if data.startswith(b"PK\x03\x04"):
            sheets = read_workbook(data, options.sheet)
            sheet = _choose_sheet(sheets, options)
            grid, form, where = sheets.pop(sheet), f"sheet {sheet!r}", f"{name}, sheet {sheet!r}"
            form += f"; no table was found in {list(sheets)}" if sheets else ""
        elif options.sheet is not None:
            raise InputError("this is no workbook, so it has no sheets: drop --sheet")
        else:
            grid, form = read_text(data, options.encoding)
            if not grid.filled.any():
                raise InputError(f"there is nothing in it. {WHAT_IS_READ}")
        populations, (kind, *lines), tables = _read_grid(grid, options, stem, spread)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    return Reading(populations, [kind, form, *lines], tables)


def _check_bytes(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(f"the file is larger than {MOST_BYTES // 2**20} MB: split it")


def load(path: str | os.PathLike[str]) -> tuple[bytes, str]:
    """The content of a file, or of standard input for '-', and its name for messages."""
    name = "standard input" if path == "-" else os.fspath(path)
    try:
        if path != "-":
            _check_bytes(Path(path).expanduser().stat().st_size)
        with sys.stdin.buffer if path == "-" else Path(path).expanduser().open("rb") as stream:
            content, lines = bytearray(), 0
            while chunk := stream.read(2**20):
                content += chunk
                _check_bytes(len(content))
                if not content.startswith((b"PK", *R_MARKS, *PACKINGS)):
                    check_size(lines := lines + line_count(chunk), 1)
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}: give the path of a readable file") from None
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
    return bytes(content), name


def read_file(path: str | os.PathLike[str], *, spread: bool = False, **options: Any) -> Reading:
    return read_bytes(*load(path), ReadOptions(**options), spread)


def read_frame(frame: pd.DataFrame, options: ReadOptions, spread: bool = False) -> Reading:
    _check_roles(options)
    headers = [str(column).strip() for column in frame.columns]
    header = best_header(headers, options.columns)
    if header.lacks and len(header.data_columns) < 2:
        raise InputError(f"the DataFrame has no known columns. {WHAT_IS_READ} (ProjectionMatrix)")
    if header.lacks:
        raise _refuse_header("the DataFrame", headers, header)
    if frame.empty and header.kind != RATES:
        raise InputError("the DataFrame has no rows")
    table = Table(
        kind=header.kind,
        headers=headers,
        meanings=header.meanings,
        cells=cache(partial(frame_cells, frame)),
        row_name=lambda row: f"row {frame.index[row]}",
        column_name=lambda column: f"column {column + 1}",
        size=len(frame),
        given_decimal=options.decimal,
        frame=frame,
    )
    return _read_tables([table], options, "", spread)
