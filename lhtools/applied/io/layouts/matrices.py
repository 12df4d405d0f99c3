"""Reading projection matrices, and deciding which of their entries are fertilities."""

import re
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from lhtools.applied.io.formats.grid import quoted
from lhtools.applied.io.formats.numbers import decimal_mark, is_missing, to_numbers
from lhtools.applied.io.layouts.find_matrices import MatrixCells
from lhtools.applied.io.layouts.headers import stage_rank
from lhtools.applied.io.options import ReadOptions
from lhtools.applied.notes import reading
from lhtools.applied.notes.note import Note
from lhtools.applied.population.plans import AgeRange
from lhtools.applied.population.populations import Population, Populations
from lhtools.applied.refusals import ANY_ROWS, Refusal, any_of, attempt, option
from lhtools.errors import SCREENFUL, InputError, listing
from lhtools.models.checks import Array, Mask, check_classes
from lhtools.models.matrix import ProjectionMatrix

_PART_TITLES = {
    "U": r"(mat)?[UTP]|(?i:survival|transitions?)",
    "F": r"(mat)?F|(?i:fertilit(y|ies)|fecundit(y|ies)|reproduction)",
    "C": r"(mat)?C|(?i:clonal)",
    "A": r"(mat)?A",
}


def _entries(block: MatrixCells, options: ReadOptions) -> Array:
    """Return the entries as numbers, and refuse any that is missing, negative or not a number."""
    check_classes(size := len(block.cells))
    cells = block.cells.ravel()
    values = to_numbers(cells, options.decimal or decimal_mark([cells]))
    blank, blank_is_zero = is_missing(cells, values), option("--blank-is-zero")
    if options.blank_is_zero:
        values[blank] = 0
    bad = np.flatnonzero(~(np.isfinite(values) & (values >= 0)))

    def describe(index: int) -> str:
        fault = "is not a finite number; correct it"
        if values[index] < 0:
            fault = "is a negative entry; rates are 0 or more"
        elif blank[index]:
            fault = f"is not a finite number; fill it in, or give {any_of(blank_is_zero)}"
        return f"{block.cell_name(*divmod(index, size))}: {quoted(cells[index])} {fault}"

    if bad.size:
        lines = list(map(describe, bad[:SCREENFUL].tolist()))
        fixes = [blank_is_zero] if blank[bad[:SCREENFUL]].any() else []
        raise Refusal(listing(lines, len(bad)), *fixes)
    return values.reshape(size, size)


def _highest_survival(matrix: Array) -> float:
    """Return the largest sum of a column, without the top row."""
    return float(matrix[1:].sum(axis=0).max())


def _oriented(matrix: Array, options: ReadOptions) -> Array:
    """Return the matrix with transitions that go from its columns to its rows."""
    unspecified = options.classes_from is None and not options.fertility_rows
    if not (unspecified and _highest_survival(matrix) > 1.05 >= _highest_survival(matrix.T)):
        return matrix.T if options.classes_from == "rows" else matrix
    choices = {"if animals move from rows to columns": option("--classes-from", "rows")}
    if not (matrix[1:] > 1).any():
        choices["if they move from columns to rows"] = option("--classes-from", "columns")
    if not (np.tril(matrix)[1:] > 1).any():  # only entries right of the diagonal can be listed
        choices["if other rows contain fertilities too"] = option("--fertility-rows", ANY_ROWS)
    advice = "; ".join(f"{condition}, give {any_of(fix)}" for condition, fix in choices.items())
    raise Refusal(
        "the survivals in one column sum to more than 1, but would not if the matrix were "
        f"transposed: {advice}",
        *choices.values(),
    )


def _refuse_survival_above_one(matrix: Array, is_fertility: Mask) -> None:
    """Refuse any entry above 1 that is not taken as a fertility."""
    entries = np.argwhere(~is_fertility & (matrix > 1))
    if not entries.size:
        return
    shown = ", ".join(f"({i + 1}, {j + 1}) = {matrix[i, j]:g}" for i, j in entries[:5])
    message = f"entry {shown} is above 1, so it cannot be a survival: correct it"
    if not all(row < column for row, column in entries):  # only these can be listed as fertility
        raise InputError(
            f"{message}, or give survival and fertility as two matrices titled U and F"
        )
    rows = sorted({*np.flatnonzero(is_fertility.any(axis=1)), *entries[:, 0]})
    fix = option("--fertility-rows", ",".join(str(row + 1) for row in rows))
    raise Refusal(f"{message} or, if it is a fertility, give {any_of(fix)}", fix)


def _from_single_block(
    block: MatrixCells, options: ReadOptions
) -> tuple[ProjectionMatrix, list[Note]]:
    """Read a matrix that is given whole, whose fertilities are known only by their position."""
    matrix, notes = _oriented(_entries(block, options), options), []
    is_fertility = np.zeros(matrix.shape, bool)
    for row in options.fertility_rows or (1,):
        if not 1 <= row <= len(matrix):
            raise InputError(f"--fertility-rows {row}: the matrix has rows 1 to {len(matrix)}")
        is_fertility[row - 1, row:] = True
    first_entry, label = options.first_entry, "".join(block.labels[:1])
    is_ambiguous = is_fertility[0].any() and 0 < matrix[0, 0] <= 1 and not first_entry
    if is_ambiguous and stage_rank(label) <= 1 and matrix[:, 0].sum() <= 1:
        first_entry = "survival"
        notes.append(reading.FIRST_ENTRY_TAKEN_AS_SURVIVAL(label=label))
    is_fertility[0, 0] = first_entry != "survival" and is_fertility[0].any()
    _refuse_survival_above_one(matrix, is_fertility)
    model = ProjectionMatrix(matrix, is_fertility, labels=block.labels)
    if is_ambiguous and not (first_entry or model.is_leslie):
        fixes = [option("--first-entry", choice) for choice in ("fertility", "survival")]
        raise Refusal(
            f"entry (1, 1) = {matrix[0, 0]:g} of this stage matrix could be fertility or survival "
            f"within the first stage: say which with {any_of(*fixes)}. Newborns must be the first "
            "class",
            *fixes,
        )
    if is_ambiguous and not first_entry and re.fullmatch(r"\D{3,}", label):
        notes.append(reading.FIRST_ENTRY_TAKEN_AS_FERTILITY(label=label))
    return model, notes


def _from_parts(parts: dict[str, MatrixCells], options: ReadOptions) -> ProjectionMatrix:
    """Read a matrix that is given as survival (U), fertility (F) and perhaps clonal growth (C)."""
    entries = {letter: _entries(block, options) for letter, block in parts.items()}
    if len({matrix.shape for matrix in entries.values()}) > 1:
        raise InputError(f"its parts {', '.join(parts)} differ in size: give each every class")
    if options.classes_from == "rows":
        entries = {letter: matrix.T for letter, matrix in entries.items()}
    births = entries["F"] + entries.get("C", 0)
    matrix = entries["U"] + births
    if not np.allclose(entries.get("A", matrix), matrix, rtol=0.02, atol=0.005):
        raise InputError("A is not the sum of its parts: correct it, or delete that block")
    return ProjectionMatrix(matrix, births, labels=parts["U"].labels)


def _grouped(blocks: Sequence[MatrixCells]) -> Iterator[tuple[str, dict[str, MatrixCells]]]:
    """Yield the name and blocks of each population. Titles such as 'north U' mark its parts."""
    groups: list[tuple[str, dict[str, MatrixCells]]] = []
    for block in blocks:
        letter, name = "", block.title
        for part, words in _PART_TITLES.items():
            rest, matched = re.subn(rf"(?<![^\W_])({words})(?![^\W_])", "", block.title)
            if matched and not letter:
                letter, name = part, re.sub(r"(?i)\bmatrix\b", "", rest).strip(" ,:=()_-$")
        if not (groups and letter and groups[-1][0] == name and letter not in groups[-1][1]):
            groups.append((name, {}))
        groups[-1][1][letter] = block
    for name, parts in groups:
        if {"U", "F"} <= parts.keys():
            yield name, parts
        else:
            yield from ((block.title, {"": block}) for block in parts.values())


def _step_in_labels(labels: Sequence[str]) -> int:
    """Return the length of the time step that labels such as 0-4, 5-9 imply, or else 1."""
    starts = [int(match[1]) for label in labels if (match := re.search(r"(\d+) *[-–] *\d", label))]
    widths = set(np.diff(starts).tolist())
    return widths.pop() if len(starts) >= len(labels) - 1 and len(widths) == 1 else 1


def _current_counts(block: MatrixCells, options: ReadOptions) -> list[tuple[AgeRange, float]]:
    """Return the current number of females in each class, if the user named such a column."""
    if not (header := options.columns.get("start")):
        return []
    numbers = to_numbers(
        block.beside.get(header.casefold(), np.array([np.nan])), options.decimal or "."
    )
    if not np.all(numbers >= 0):
        raise InputError(f"--start {header}: no column of counts beside the matrix has that header")
    return [(AgeRange(place, place + 1), count) for place, count in enumerate(numbers.tolist(), 1)]


def _entry_name(model: ProjectionMatrix, row: int, column: int) -> str:
    """Name an entry by its position, and by its stages if they have names."""
    position = f"({row + 1}, {column + 1})"
    if not model.labels:
        return position
    return f"from {model.labels[column]} to {model.labels[row]} {position}"


def _population(parts: dict[str, MatrixCells], options: ReadOptions) -> Population:
    """Return the population that one matrix, or its parts, describes."""
    model, notes = (
        _from_single_block(parts[""], options) if "" in parts else (_from_parts(parts, options), [])
    )
    entries = [_entry_name(model, *entry) for entry in np.argwhere(model.fertility > 0)]
    shown = entries if len(entries) <= 8 else [*entries[:3], "…", entries[-1]]
    notes.insert(0, reading.FERTILITY_ENTRIES(entries=", ".join(shown)))
    unit, step = "year", _step_in_labels(model.labels)
    if step != 1 and not options.step:
        unit = "time step"
        notes.append(reading.LABELS_SUGGEST_STEP(step=step))
    counts = _current_counts(next(iter(parts.values())), options)
    return Population(model=model, notes=tuple(notes), unit=unit, s1=options.s1, counts=counts)


def _describe_matrix(parts: dict[str, MatrixCells], model: ProjectionMatrix) -> str:
    classes = "age classes (Leslie)" if model.is_leslie else "stages"
    line = f"{next(iter(parts.values())).where} has {len(model.a):,} {classes}"
    if 0 < len(model.labels) <= 8:
        line += f" ({', '.join(model.labels)})"
    if len(parts) > 1:
        line += f", and is the sum of {' and '.join(sorted(parts.keys() - {'A'}))}"
    return line


def read_matrices(
    blocks: Sequence[MatrixCells], options: ReadOptions, default_name: str
) -> tuple[Populations, list[str]]:
    """Return the populations, and lines that say how the matrices were read."""
    names, jobs, groups = [], [], list(_grouped(blocks))
    for number, (title, parts) in enumerate(groups, 1):
        first = next(iter(parts.values()))
        names.append(title or f"matrix {number}" if len(groups) > 1 else first.name or default_name)
        jobs.append((first.where, partial(_population, parts, options)))
    populations = Populations.of(names, attempt(jobs, options.skip_invalid))
    lines = [
        f"{_describe_matrix(groups[row][1], population.model)}; {population.notes[0].text}"
        for row, population in populations.listed.items()
        if isinstance(population.model, ProjectionMatrix)
    ]
    return populations, lines[:SCREENFUL]
