"""Reading populations from a file, a DataFrame or a model.

A file's bytes become sheets of cells, each sheet is searched for tables or matrices, and those
become populations.
"""

import os
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from lhtools.applied.io import plausibility
from lhtools.applied.io.dataframes import contents_of_frame
from lhtools.applied.io.formats.r_data import R_SIGNATURES, read_r_data
from lhtools.applied.io.formats.source import load, unpack
from lhtools.applied.io.formats.text import read_text
from lhtools.applied.io.formats.workbook import WORKBOOK_SIGNATURES, read_workbook
from lhtools.applied.io.header_checks import check_headers
from lhtools.applied.io.layouts.column_roles import checked_column_options
from lhtools.applied.io.layouts.comadre import read_comadre
from lhtools.applied.io.layouts.sheet_contents import SheetContents, find_contents, read_contents
from lhtools.applied.io.layouts.table import Table
from lhtools.applied.io.options import ReadOptions
from lhtools.applied.io.sheets import chosen_sheets
from lhtools.applied.notes import reading
from lhtools.applied.notes.note import Note
from lhtools.applied.population.populations import Model, Populations
from lhtools.applied.refusals import located
from lhtools.errors import InputError, plural
from lhtools.models.life_table import LifeTable
from lhtools.models.matrix import ProjectionMatrix


class LoadedSource(NamedTuple):
    """The populations in a source, with a description of how it was read."""

    populations: Populations
    lines: list[str]  # how the source was read
    tables: tuple[Table, ...] = ()  # for a caller that needs other columns too

    def account(self, name: str) -> str:
        """Return the description of how the source with this name was read."""
        return f"Read {name} as " + "\n  ".join(self.lines)


def _loaded(
    kind: str, populations: Populations, lines: list[str], options: ReadOptions
) -> LoadedSource:
    count = f"{kind}: {len(populations):,} {plural(len(populations), 'population')}"
    populations = replace(populations, step=options.step or 1, reading_options=options.as_typed())
    return LoadedSource(populations, [count, *dict.fromkeys(lines)])


def _load_contents(contents: SheetContents, options: ReadOptions, name: str) -> LoadedSource:
    """Read the populations, and add the warnings about their headers."""
    populations, reader_lines = read_contents(contents, options, name)
    lines, unused = [], []
    warnings: list[Note] = []
    for table in contents.tables if not contents.matrices else []:
        lines += table.describe_columns()
        warnings += check_headers(table)
        unused += [table.headers[i] for i in table.deviations if i not in table.used_columns]
    populations = replace(
        populations.noting(warnings), unused_deviations=list(dict.fromkeys(unused))
    )
    source = _loaded(contents.kind, populations, lines + reader_lines + contents.remarks, options)
    return source._replace(tables=tuple(contents.tables))


def read_bytes(data: bytes, name: str, options: ReadOptions, quiet: bool = True) -> LoadedSource:
    """Read the content of a file. Its `name` is used in messages, and for a lone population."""
    where, sheets, warnings = name, None, []
    try:
        options = replace(options, columns=checked_column_options(options.columns))
        data = unpack(data)
        if data.startswith(R_SIGNATURES):
            records, sheets = read_r_data(data, quiet)
            if records:
                return _loaded("COMADRE database", *read_comadre(records, options), options)
        elif data.startswith(WORKBOOK_SIGNATURES):
            sheets = read_workbook(data)
        if sheets is not None:
            names, contents = chosen_sheets(sheets, options)
            where = f"{name}, sheet {names[0]!r}" if len(names) == 1 else name
            if cells := [cell for sheet in names for cell in sheets[sheet].empty_formulas]:
                shown = "; ".join(cells[:5]) + ("; and others" if cells[5:] else "")
                warnings.append(reading.FORMULAS_WITHOUT_RESULT(cells=shown))
        elif options.sheets:
            raise InputError("this is not a workbook, so it has no sheets: omit --sheet")
        else:
            contents = find_contents(read_text(data, options.encoding, options.area), options)
        source = _load_contents(contents, options, Path(name).stem)
        return source._replace(populations=source.populations.noting(warnings))
    except InputError as error:
        raise located(where, error) from None


def read_file(path: str | os.PathLike[str], **options: object) -> LoadedSource:
    """Read a file, with the fields of `ReadOptions` as keyword arguments."""
    return read_bytes(*load(path), ReadOptions.of(options))


def read_model(model: Model, options: ReadOptions) -> LoadedSource:
    """Take a model that was made in Python, with the checks that its rates would get in a file."""
    populations = replace(Populations.of_model(model, options.s1), step=options.step or 1)
    usable = ["step", "skip_invalid", "spread"]
    if isinstance(model, ProjectionMatrix):
        usable.append("s1")
    warnings = [
        reading.OPTION_UNUSED_BY_MODEL(option=name, model=type(model).__name__)
        for name in options.given
        if name not in usable
    ]
    if isinstance(model, LifeTable):
        warnings += plausibility.check_adult_survival(model, populations.step)
    elif populations.rates is not None:
        notes = dict(populations.notes)
        for row, note in plausibility.check_model(populations.rates, populations.step):
            notes[row] = [*notes.get(row, ()), note]
        populations = replace(populations, notes=notes)
    return LoadedSource(populations.noting(warnings), [])


def read_frame(frame: pd.DataFrame, options: ReadOptions) -> LoadedSource:
    """Read a DataFrame that is a table with headers, or a square matrix."""
    options = replace(options, columns=checked_column_options(options.columns))
    return _load_contents(contents_of_frame(frame, options), options, "")
