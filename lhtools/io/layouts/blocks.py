"""What a sheet holds: tables with headers, or matrices. Each sheet is searched once."""

from collections.abc import Sequence
from typing import NamedTuple

from lhtools.errors import InputError
from lhtools.io.formats.grid import Grid, quoted
from lhtools.io.layouts.entry_lists import listed_matrices
from lhtools.io.layouts.find_matrices import MatrixBlock, find_pieces, matrix_blocks
from lhtools.io.layouts.find_tables import Header, find_tables, first_header
from lhtools.io.layouts.headers import HINTS, MATRIX
from lhtools.io.layouts.table import Table
from lhtools.io.options import SPARE_ROWS, ReadOptions

WHAT_IS_READ = (
    "Give constant rates (alpha, omega, Sj, Sa, m), a life table (age, lx, mx), stages "
    "(duration, survival, fertility) or a square matrix; --column ROLE=HEADER names a column "
    "whose header is not recognised"
)


class NothingFound(InputError):
    """The sheet holds nothing that looks like data, so another sheet may be the one."""


class Blocks(NamedTuple):
    kind: str
    tables: Sequence[Table]
    matrices: Sequence[MatrixBlock]
    remarks: list[str]


def refuse_header(where: str, texts: Sequence[str], header: Header) -> InputError:
    needed = ", ".join(HINTS.get(role, role) for role in header.lacks)
    first = "ROLE" if header.lacks[0] == "lx" else header.lacks[0]
    advice = f"add it, or name it with --column {first}=HEADER"
    if first in ("Sj", "Sa") and any("mortal" in text.lower() for text in texts):
        advice = (
            f"name an instantaneous mortality with --column Z{first[1]}=HEADER; if it is the share "
            f"that dies in a year, add a column {first} of 1 minus it"
        )
    return InputError(
        f"{where} looks like {header.kind} but has no column for {needed} "
        f"(it has {', '.join(quoted(text) for text in texts[:20] if text)}): {advice}"
    )


def table_blocks(tables: Sequence[Table], remarks: list[str], options: ReadOptions) -> Blocks:
    kinds = list(dict.fromkeys(table.kind for table in tables))
    if len(kinds) > 1:
        raise InputError(f"it holds both {kinds[0]} and a {kinds[1]}: give each its own file")
    for role, header in options.columns.items():
        if header and not any(table.columns(role) for table in tables):
            raise InputError(
                f"--column {role}={header}: {kinds[0]} here has no such header or role"
            )
    lists = tables if kinds[0] == MATRIX else []
    return Blocks(kinds[0], tables, [m for table in lists for m in listed_matrices(table)], remarks)


def find_blocks(grid: Grid, options: ReadOptions) -> Blocks:
    if not grid.filled.any():
        raise NothingFound(f"there is nothing in it. {WHAT_IS_READ}")
    nearest = None
    for way in (grid, grid.transposed()) if len(grid.cells) <= SPARE_ROWS else (grid,):
        found = first_header(way, options.columns)
        if found and not found[1].lacks:
            tables, left_out = find_tables(way, found[0], options)
            remarks = ["the headers run down a column"] * way.turned + way.left_out(left_out)
            return table_blocks(tables, [*remarks, *grid.remarks], options)
        if found and not way.turned:
            nearest = refuse_header(way.row_name(found[0]), way.cells[found[0]].tolist(), found[1])
    if nearest:
        raise nearest
    pieces = find_pieces(grid)
    if not pieces:
        raise NothingFound(f"no table was found. {WHAT_IS_READ}")
    if not pieces[0].square:
        rows, columns, _ = pieces[0]
        raise NothingFound(
            f"the {len(rows):,} × {len(columns):,} numbers at {grid.cell_name(rows[0], columns[0])}"
            f" have no known headers and are not a square matrix. {WHAT_IS_READ}"
        )
    matrices, remarks = matrix_blocks(grid, pieces)
    return Blocks(MATRIX, [], matrices, [*remarks, *grid.remarks])
