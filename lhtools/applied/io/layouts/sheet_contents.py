"""Finding the tables or matrices in a sheet, and passing them to the reader for their kind."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from lhtools.applied.io.formats.grid import Grid
from lhtools.applied.io.layouts.column_roles import Header
from lhtools.applied.io.layouts.entry_lists import listed_matrices
from lhtools.applied.io.layouts.find_matrices import (
    MatrixCells,
    NumberBlock,
    find_number_blocks,
    matrices_in,
)
from lhtools.applied.io.layouts.find_tables import find_tables, first_header
from lhtools.applied.io.layouts.life_tables import read_life_tables
from lhtools.applied.io.layouts.matrices import read_matrices
from lhtools.applied.io.layouts.missing_columns import WHAT_IS_READ, refuse_missing_columns
from lhtools.applied.io.layouts.rates import read_rates
from lhtools.applied.io.layouts.spellings import LIFE_TABLE, MATRIX, RATES, STAGES
from lhtools.applied.io.layouts.stages import read_stages
from lhtools.applied.io.layouts.suggested_range import first_readable_range
from lhtools.applied.io.layouts.table import Table
from lhtools.applied.io.limits import SPARE_ROWS
from lhtools.applied.io.options import ReadOptions
from lhtools.applied.population.populations import Populations
from lhtools.applied.refusals import Refusal, any_of, fixes_of, option
from lhtools.errors import InputError


class NothingFound(Refusal):
    """The sheet has nothing that looks like data, so the data may be on another sheet."""


class SheetContents(NamedTuple):
    """The tables or the matrices of one or more sheets, which are all of one kind."""

    kind: str
    tables: Sequence[Table]
    matrices: Sequence[MatrixCells]
    remarks: list[str]
    sheet: Grid | None = None  # their source, if they all came from one sheet
    may_be_notes: bool = False  # an incomplete list of parameters, which may only annotate the data


def contents_of_tables(
    tables: Sequence[Table], remarks: list[str], options: ReadOptions
) -> SheetContents:
    """Check that the tables are of one kind, and that they have every column the user named."""
    kind, *other_kinds = dict.fromkeys(table.kind for table in tables)
    if other_kinds:
        raise InputError(
            f"it has two kinds of table ({kind} and {other_kinds[0]}): put each in its own file"
        )
    for role, header in options.columns.items():
        if role == "start" and all(table.column_headed(header) is None for table in tables):
            raise InputError(
                f"--start {header}: no column has that header; give the header of a column of "
                "counts, or the counts themselves"
            )
        if header and role != "start" and not any(table.columns(role) for table in tables):
            raise InputError(
                f"--column {role}={header}: this table ({kind}) has no such header or role; check "
                "the spelling, or omit the option"
            )
    matrices = [matrix for table in tables if kind == MATRIX for matrix in listed_matrices(table)]
    return SheetContents(kind, tables, matrices, remarks)


def _tables_from(grid: Grid, header_row: int, options: ReadOptions) -> SheetContents:
    tables, skipped_rows = find_tables(grid, header_row, options)
    remarks = ["the headers run down a column"] if grid.is_transposed else []
    remarks += [*grid.describe_skipped_rows(skipped_rows), *grid.remarks]
    return contents_of_tables(tables, remarks, options)


def _is_labelled_matrix(grid: Grid, header: Header, blocks: list[NumberBlock]) -> bool:
    """Return whether an incomplete row of headers is really the labels of a matrix."""
    if not blocks or not blocks[0].square:
        return False
    rows, columns, _ = blocks[0]
    if rows[0] and columns[0]:
        above, beside = grid.cells[rows[0] - 1, columns], grid.cells[rows, columns[0] - 1]
        if all(above.tolist()) and set(above.tolist()) == set(beside.tolist()):
            return True
    return header.could_be_class_labels


def _search(grid: Grid, options: ReadOptions) -> SheetContents:
    """Look for a complete table, then for constant rates without ω, and then for a matrix."""
    if not grid.filled.any():
        raise NothingFound(f"there is nothing in it. {WHAT_IS_READ}")
    incomplete = []
    for oriented in (grid, grid.transposed()) if len(grid.cells) <= SPARE_ROWS else (grid,):
        if candidate := first_header(oriented, options.columns):
            row, header = candidate
            if not header.missing_roles:
                return _tables_from(oriented, row, options)
            incomplete.append((oriented, row, header))
    for oriented, row, header in incomplete:
        if header.lacks_only_last_age:
            contents = _tables_from(oriented, row, options)
            return contents._replace(may_be_notes=oriented.is_transposed)

    blocks = find_number_blocks(grid)
    for oriented, row, header in incomplete:
        if not oriented.is_transposed and not _is_labelled_matrix(grid, header, blocks):
            raise refuse_missing_columns(
                grid.row_name(row), grid.cells[row].tolist(), header, options.columns
            )
    if not blocks:
        raise NothingFound(f"no table was found. {WHAT_IS_READ}")
    if not blocks[0].square:
        rows, columns, _ = blocks[0]
        raise NothingFound(
            f"the {len(rows):,} × {len(columns):,} numbers at {grid.cell_name(rows[0], columns[0])}"
            f" have no known headers and are not a square matrix. {WHAT_IS_READ}"
        )
    matrices, remarks = matrices_in(grid, blocks)
    return SheetContents(MATRIX, [], matrices, [*remarks, *grid.remarks])


def _with_suggested_range(error: InputError, grid: Grid | None, options: ReadOptions) -> InputError:
    """Return the error, with the advice to give --range if some part of the sheet can be read."""
    if grid is None or options.range or not grid.filled.any():
        return error

    def read(part: Grid) -> None:
        read_contents(_search(part, options), options, "")

    if (area := first_readable_range(grid, read)) is None:
        return error
    fix = option("--range", str(area))
    lines = str(error).split("\n")[:2]  # further faults are probably outside that range
    message = "\n".join([*lines, f"  If the table is the cells {area} alone, give {any_of(fix)}"])
    earlier_fixes = [earlier for earlier in fixes_of(error) if any_of(earlier) in message]
    refusal = NothingFound if isinstance(error, NothingFound) else Refusal
    return refusal(message, *earlier_fixes, fix)


def find_contents(sheet: Grid, options: ReadOptions) -> SheetContents:
    """Return the tables or matrices in a sheet, or in the range of it that the user chose."""
    grid = sheet.within(options.area) if options.area else sheet
    try:
        return _search(grid, options)._replace(sheet=grid)
    except InputError as error:
        raise _with_suggested_range(error, grid, options) from None


def combine_sheets(sheets: Sequence[tuple[str, SheetContents]]) -> SheetContents:
    """Combine the contents of several sheets, and name each population after its sheet."""
    if len(sheets) == 1:
        return sheets[0][1]
    if len(kinds := {contents.kind for _, contents in sheets}) > 1:
        raise InputError(
            f"the sheets have different kinds of data ({' and '.join(sorted(kinds))}): choose "
            "sheets of one kind with --sheet, which may be repeated"
        )
    tables, matrices, remarks = [], [], []
    for name, contents in sheets:
        tables += [replace(table, sheet=name) for table in contents.tables]
        remarks += [f"{name}: {remark}" for remark in contents.remarks]
        for matrix in contents.matrices:
            title = name if len(contents.matrices) == 1 else f"{name} {matrix.title}"
            matrices.append(matrix._replace(title=title, where=f"{name}: {matrix.where}"))
    return SheetContents(kinds.pop(), tables, matrices, remarks)


def read_contents(
    contents: SheetContents, options: ReadOptions, default_name: str
) -> tuple[Populations, list[str]]:
    """Return the populations, and lines that say how they were read."""
    readers = {
        RATES: lambda: read_rates(contents.tables, options),
        LIFE_TABLE: lambda: read_life_tables(contents.tables, options, default_name),
        STAGES: lambda: read_stages(contents.tables, options, default_name),
        MATRIX: lambda: read_matrices(contents.matrices, options, default_name),
    }
    try:
        return readers[contents.kind]()
    except InputError as error:
        raise _with_suggested_range(error, contents.sheet, options) from None
