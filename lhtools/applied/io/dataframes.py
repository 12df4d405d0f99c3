"""Finding the table or the matrix in a pandas DataFrame."""

import numpy as np
import pandas as pd

from lhtools.applied.io.formats.grid import TEXT, cell_text
from lhtools.applied.io.formats.numbers import is_number
from lhtools.applied.io.layouts.column_roles import Header, best_header
from lhtools.applied.io.layouts.find_matrices import MatrixCells
from lhtools.applied.io.layouts.headers import Meaning
from lhtools.applied.io.layouts.missing_columns import WHAT_IS_READ, refuse_missing_columns
from lhtools.applied.io.layouts.sheet_contents import SheetContents, contents_of_tables
from lhtools.applied.io.layouts.spellings import LIFE_TABLE, MATRIX, RATES, STAGES
from lhtools.applied.io.layouts.table import Table
from lhtools.applied.io.options import ReadOptions
from lhtools.errors import InputError
from lhtools.models.checks import check_classes


def _as_texts(labels: pd.Index) -> list[str]:
    return [str(label).strip() for label in labels]


def _is_usable(header: Header) -> bool:
    return not header.missing_roles or header.lacks_only_last_age


def _is_text(labels: pd.Index) -> bool:
    return labels.inferred_type in ("string", "categorical") and len(labels) > 0


def _as_matrix(frame: pd.DataFrame, header: Header) -> MatrixCells | None:
    """Return the matrix in a square DataFrame, whose index or first column may label its rows."""
    if frame.shape[1] == len(frame) + 1 and _is_text(pd.Index(frame.iloc[:, 0])):
        frame = frame.iloc[:, 1:].set_axis(pd.Index(frame.iloc[:, 0]))
    if not frame.shape[0] == frame.shape[1] > 1:
        return None
    rows, columns = _as_texts(frame.index), _as_texts(frame.columns)
    if set(rows) == set(columns) and len(set(rows)) == len(rows):
        frame, columns = frame.iloc[:, [columns.index(label) for label in rows]], rows
    elif not header.could_be_class_labels:
        return None
    check_classes(len(frame))
    if all(dtype.kind in "fiu" for dtype in frame.dtypes):
        cells = frame.to_numpy(float, na_value=np.nan)
    else:
        cells = frame.astype(object).map(cell_text).to_numpy().astype(TEXT)
    labels = next((texts for texts in (columns, rows) if not all(map(is_number, texts))), [])
    return MatrixCells(
        "", cells, labels, "the DataFrame", lambda i, j: f"row {rows[i]}, column {columns[j]}"
    )


def _role_of_index(frame: pd.DataFrame, header: Header) -> str | None:
    """Return whether a text index names the populations or the stages, or None if neither."""
    index = frame.index
    levels = [index.get_level_values(level) for level in range(index.nlevels)]
    if not any(map(_is_text, levels)):
        return None
    if header.kind == STAGES and index.is_unique:
        return None if "stage" in header.roles else "stage"
    if "name" in header.roles:
        return None
    if header.kind == RATES or index.nunique() == 1:
        return "name"
    if header.kind == LIFE_TABLE and "group" not in header.roles:
        age = next(i for i, meaning in header.meanings.items() if meaning.role == "age")
        if frame.iloc[:, age].duplicated().any():  # otherwise the index labels the ages
            return "name"
    if header.kind == STAGES and best_header([str(index.name)], {}).roles == {"name"}:
        return "name"
    return None


def _with_index_as_column(frame: pd.DataFrame, header: str) -> pd.DataFrame:
    """Return the DataFrame with a copy of its index as a last column."""
    labels = frame.index
    if labels.nlevels > 1:
        labels = pd.Index([", ".join(map(str, parts)) for parts in labels])
    frame = frame.copy(deep=False)
    frame.insert(frame.shape[1], header, labels.array, allow_duplicates=True)
    return frame


def contents_of_frame(frame: pd.DataFrame, options: ReadOptions) -> SheetContents:
    """Return the table or the matrix that a DataFrame contains."""
    if options.range or options.sheets:
        raise InputError("a DataFrame has no sheets or ranges: choose its cells with .iloc")
    header = best_header(_as_texts(frame.columns), options.columns)
    if not _is_usable(header) and any(frame.index.names):  # as after set_index("age")
        flat = frame.reset_index(allow_duplicates=True)
        if _is_usable(with_index := best_header(_as_texts(flat.columns), options.columns)):
            frame, header = flat, with_index
    if not _is_usable(header):
        if matrix := _as_matrix(frame, header):
            return SheetContents(MATRIX, [], [matrix], [])
        if len(header.data_columns) < 2:
            raise InputError(f"the DataFrame has no known columns. {WHAT_IS_READ}")
        raise refuse_missing_columns(
            "the DataFrame", _as_texts(frame.columns), header, options.columns
        )
    if frame.empty and header.kind != RATES:
        raise InputError("the DataFrame has no rows")

    meanings = header.meanings
    if role := _role_of_index(frame, header):
        meanings = meanings | {frame.shape[1]: Meaning(role)}
        frame = _with_index_as_column(frame, role)
    table = Table.of_frame(frame, _as_texts(frame.columns), header.kind, meanings, options)
    return contents_of_tables([table], [], options)
