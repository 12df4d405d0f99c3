"""Projection matrices, bare or labelled, one or several down the page."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lhtools.errors import SCREENFUL, InputError, listing
from lhtools.io.grid import Grid, quoted
from lhtools.io.numbers import decimal_mark, is_missing, is_number, to_numbers
from lhtools.io.options import ReadOptions
from lhtools.models.checks import Array
from lhtools.models.matrix import ProjectionMatrix
from lhtools.models.populations import Populations
from lhtools.models.rate_set import MOST_CLASSES


def _counts_up(cells: Any) -> bool:
    """Whether these cells are class numbers: 0, 1, 2, … or 1, 2, 3, …, perhaps ending in +."""
    labels = [cell.rstrip("+") for cell in cells.tolist()]
    return any(labels == [str(start + i) for i in range(len(labels))] for start in (0, 1))


def _is_entry(cell: str) -> bool:
    return is_number(cell) or cell in ("-", "–", "—", ".")


def _is_entries(grid: Grid, row: int) -> bool:
    """Whether a row holds entries, with at most its label and one damaged cell beside them."""
    cells = grid.cells[row][grid.filled[row]][:12].tolist()
    numbers = sum(map(_is_entry, cells))
    return numbers >= max(1, (len(cells) - 1) / 2) and (numbers > 1 or len(cells) < 4)


def _trim(grid: Grid, rows: Any) -> tuple[Any, Any]:
    """The rows and columns of the entries, without labels."""
    if (
        len(rows) > 2
        and grid.filled[rows[0]].sum() == 1
        and grid.filled[rows[1:]].sum(axis=1).min() >= len(rows) - 1
    ):
        rows = rows[1:]  # a title such as 2001
    columns = np.flatnonzero(grid.filled[rows].any(axis=0))
    while len(columns) > 1 and not any(map(_is_entry, grid.cells[rows[1:], columns[0]][:50])):
        if len(rows) == 1 or is_number(grid.cells[rows[0], columns[0]]):
            break
        columns = columns[1:]
    while len(columns) > len(rows) and not grid.numeric[rows, columns[-1]].any():
        columns = columns[:-1]
    top, side = grid.cells[rows[0], columns], grid.cells[rows, columns[0]]
    corner = not is_number(top[0]) and _counts_up(top[1:])
    no_corner = not top[-1] and _counts_up(top[:-1])  # as R writes it
    if len(rows) > 2 and _counts_up(side[1:]) and (corner or no_corner):
        return rows[1:], columns[1:]
    if len(rows) == len(columns) + 1 and _counts_up(top):
        return rows[1:], columns
    if len(columns) == len(rows) + 1 and _counts_up(side):
        return rows, columns[1:]
    return rows, columns


def find_matrices(grid: Grid) -> list[tuple[Any, Any]]:
    """The rows and columns of each block of numbers. If any is not square, only those."""
    candidates = np.flatnonzero(grid.numeric.any(axis=1))
    if len(candidates) > 50 * MOST_CLASSES:
        return []
    rows = np.array([row for row in candidates.tolist() if _is_entries(grid, row)], np.intp)
    if not rows.size:
        return []
    runs = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)
    parted = [_trim(grid, run) for run in [r for r in runs if grid.numeric[r].sum() > 2] or runs]
    for blocks in (parted, [_trim(grid, rows)]):  # empty rows may part matrices, or lie within one
        if all(len(r) == len(c) > 1 for r, c in blocks):
            return blocks
    return [(r, c) for r, c in parted if not len(r) == len(c) > 1]


def _in_row_order(grid: Grid, rows: Any, columns: Any) -> Any:
    """The columns in the order of the rows, where both are labelled with the same names."""
    if rows[0] == 0:
        return columns
    top = grid.cells[rows[0] - 1, columns].tolist()
    for beside in np.setdiff1d(np.arange(grid.cells.shape[1]), columns):
        side = grid.cells[rows, beside].tolist()
        if len(set(side)) == len(side) and set(side) == set(top):
            return columns[[top.index(label) for label in side]]
    return columns


def _entries(grid: Grid, rows: Any, columns: Any, options: ReadOptions) -> Array:
    if len(rows) > MOST_CLASSES:
        raise InputError(f"{len(rows):,} classes: the limit is {MOST_CLASSES:,}. Merge classes")
    columns = _in_row_order(grid, rows, columns)
    cells = grid.cells[np.ix_(rows, columns)].ravel()
    values = to_numbers(cells, options.decimal or decimal_mark([cells]))
    if options.blank_is_zero:
        values[is_missing(cells, values)] = 0
    bad = np.flatnonzero(~(np.isfinite(values) & (values >= 0)))
    lines = [
        f"{grid.cell_name(rows[k // len(rows)], columns[k % len(rows)])}: {quoted(cells[k])} "
        + (
            "is a negative entry; rates are 0 or more"
            if values[k] < 0
            else "is not a finite number; fill it in, or give --blank-is-zero for empty cells"
        )
        for k in bad[:SCREENFUL]
    ]
    if lines:
        raise InputError(listing(lines, len(bad)))
    return values.reshape(len(rows), -1)


def _most_survival(a: Array) -> float:
    return float(a[1:].sum(axis=0).max())


def split_matrix(a: Array, options: ReadOptions) -> tuple[ProjectionMatrix, str]:
    """The model, and which entries it takes as fertility."""
    if options.classes_from == "rows":
        a = a.T
    elif (
        options.classes_from is None
        and not options.fertility_rows
        and _most_survival(a) > 1.05 >= _most_survival(a.T)
    ):
        raise InputError(
            "the survivals in one column sum to more than 1, but would not if the matrix were "
            "transposed: say where animals come from with --classes-from rows or --classes-from "
            "columns, or list the rows that hold births with --fertility-rows"
        )
    mask = np.zeros(a.shape, bool)
    for row in options.fertility_rows or (1,):
        if not 1 <= row <= len(a):
            raise InputError(f"--fertility-rows {row}: the matrix has rows 1 to {len(a)}")
        mask[row - 1, row:] = True
    mask[0, 0] = options.first_entry != "survival" and mask[0].any()
    if over := [f"({i + 1}, {j + 1}) = {a[i, j]:g}" for i, j in np.argwhere(~mask & (a > 1))[:5]]:
        raise InputError(
            f"entry {', '.join(over)} is above 1, so it is no survival: correct it, or if its "
            "row holds births, list the rows that do with --fertility-rows"
        )
    model = ProjectionMatrix(a, mask)
    could_stay = 0 < a[0, 0] <= 1
    if mask[0, 0] and could_stay and not (model.is_leslie or options.first_entry):
        raise InputError(
            f"entry (1, 1) = {a[0, 0]:g} of this stage matrix could be births or staying in the "
            "first stage: say which with --first-entry fertility or --first-entry survival. "
            "Newborns must be the first class"
        )
    taken = [f"({i + 1}, {j + 1})" for i, j in np.argwhere(model.fertility > 0)]
    shown = taken if len(taken) <= 8 else [*taken[:3], "…", taken[-1]]
    return model, f"taken as fertility: {', '.join(shown)}"


def read_matrices(
    grid: Grid, blocks: Sequence[tuple[Any, Any]], options: ReadOptions, default_name: str
) -> tuple[Populations, list[str]]:
    """The populations, and how they were read."""
    entries: list[tuple[str, ProjectionMatrix | None, str]] = []
    lines, faults = [], []
    spare = np.setdiff1d(
        np.flatnonzero(grid.filled.any(axis=1)), np.concatenate([rows for rows, _ in blocks])
    )
    previous = -1
    for number, (rows, columns) in enumerate(blocks, 1):
        above = spare[(spare > previous) & (spare < rows[0])]
        titles = [grid.row_text(row) for row in above if grid.filled[row].sum() == 1]
        name = (titles or [f"matrix {number}"])[-1] if len(blocks) > 1 else default_name
        where, previous = f"the matrix at {grid.cell_name(rows[0], columns[0])}", rows[-1]
        try:
            model, taken = split_matrix(_entries(grid, rows, columns, options), options)
        except InputError as error:
            entries.append((name, None, str(error)))
            faults.append(f"{where}: {error}")
            continue
        entries.append((name, model, taken))
        classes = "age classes (Leslie)" if model.is_leslie else "stages"
        lines.append(f"{where} has {len(rows):,} {classes}; {taken}")
    if faults and not options.skip_invalid:
        raise InputError(listing(faults))
    unread = [line.replace("titles", "labels, titles") for line in grid.left_out(spare.tolist())]
    return Populations.listed(entries), lines[:SCREENFUL] + unread
