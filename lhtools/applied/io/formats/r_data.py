"""Reading R's .rda and .rds files: matrices and data frames as grids, and COMADRE as records."""

import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from itertools import count
from threading import Event, Thread
from typing import Any

import numpy as np
import pandas as pd

from lhtools.applied.io.formats.cache import cached_parse
from lhtools.applied.io.formats.grid import Grid, cell_text
from lhtools.errors import InputError

R_SIGNATURES = (b"RDX", b"RDA", b"X\n\0", b"A\n2\n", b"A\n3\n", b"A\r\n3\r\n")
SLOW_BYTES = 2**20  # unpacked bytes from which parsing takes seconds
Record = dict[str, Any]  # a matrix's row of the database as text, and its matA, matF and matC


@contextmanager
def _progress(size: int) -> Iterator[None]:
    """Report the seconds that have passed, since the parser cannot report its progress."""
    print(f"Parsing {size / 2**20:.0f} MB of R data; the next run is quicker.", file=sys.stderr)
    done = Event()

    def tick() -> None:
        for seconds in count(10, 10):
            if done.wait(10):
                return
            print(f"  still parsing, after {seconds} s", file=sys.stderr)

    Thread(target=tick, daemon=True).start()
    try:
        yield
    finally:
        done.set()


def _simplify_tree(node: Any) -> None:
    """Prepare a parsed tree for rdata, which fails on code and drops a repeated name."""
    kind = node.info.type.name
    if kind in ("CLO", "ENV", "LANG", "BCODE", "PROM", "EXTPTR"):
        node.info = replace(node.info, type=type(node.info.type).NILVALUE, object=False)
        node.attributes = None
    elif kind in ("VEC", "LIST"):
        for part in node.value:
            _simplify_tree(part)
    attribute = node.attributes
    while attribute is not None and attribute.info.type.name == "LIST":
        names, tag = attribute.value[0], attribute.tag.referenced_object or attribute.tag
        if tag.value.value == b"dimnames":
            names.attributes = None  # the names of the axes, which table() leaves blank
        if tag.value.value == b"names" and kind == "VEC":
            seen = set()
            for name in names.value:
                while (name.value or b"") in seen:
                    name.value = (name.value or b"") + b" "  # cells are stripped later
                seen.add(name.value or b"")
        attribute = attribute.value[1]


def _data_frame(columns: Mapping[str, Any], attributes: Mapping[str, Any]) -> pd.DataFrame:
    """Build a data frame, flattening the one-column matrices that R's scale() makes."""
    from rdata.conversion import dataframe_constructor

    flat = {
        name: np.ravel(column) if getattr(column, "ndim", 1) == 2 else column
        for name, column in columns.items()
    }
    return dataframe_constructor(flat, attributes)


def _parse_objects(data: bytes) -> Mapping[str, Any]:
    """Return the objects in an R file by name."""
    try:
        import rdata
    except ImportError:
        raise InputError("reading R data needs the rdata package: pip install rdata") from None
    try:
        with warnings.catch_warnings(action="ignore"):  # of R classes that it does not know
            is_workspace = data.startswith(b"RD")
            parsed = rdata.parser.parse_data(data, extension=".rda" if is_workspace else ".rds")
            _simplify_tree(parsed.object)
            constructors = {**rdata.conversion.DEFAULT_CLASS_MAP, "data.frame": _data_frame}
            content = rdata.conversion.convert(parsed, constructor_dict=constructors)
    except Exception as error:  # damaged data fails in many ways, deep in the library
        raise InputError(
            f"this is not readable R data ({type(error).__name__}). It may hold an object that "
            "lhtools cannot read, such as a fitted model: save the table alone, as in "
            'saveRDS(table, "table.rds"). If the file is damaged, download or save it again'
        ) from None
    return content if is_workspace else {"object": content}


def _member(holder: Any, name: str) -> Any:
    return holder.get(name) if isinstance(holder, Mapping) else getattr(holder, name, None)


def _entries(matrix: Any) -> Any:
    try:
        return np.asarray(matrix, dtype=float).tolist()
    except (TypeError, ValueError):
        return np.nan


def _database_records(item: Any) -> list[Record]:
    """Return the matrices of a database that R saved as a plain list or as an S4 object."""
    metadata, matrices, slot = (_member(item, name) for name in ("metadata", "mat", "data"))
    if isinstance(slot, pd.DataFrame) and "mat" in slot:
        metadata, matrices = slot.drop(columns="mat"), slot["mat"]
    if not isinstance(metadata, pd.DataFrame) or matrices is None or len(metadata) != len(matrices):
        return []
    rows = metadata.astype(object).map(cell_text).to_dict("records")
    matrices = matrices.values() if isinstance(matrices, Mapping) else matrices
    return [
        row | {name: _entries(_member(parts, name)) for name in ("matA", "matF", "matC")}
        for row, parts in zip(rows, matrices, strict=True)
    ]


def _tables(name: str, item: Any) -> dict[str, list[list[str]]]:
    """Return the rows of a data frame or matrix, or of each one in a list, by name."""
    if isinstance(item, Mapping | list):
        tables: dict[str, list[list[str]]] = {}
        parts = item.items() if isinstance(item, Mapping) else [("", part) for part in item]
        for place, (key, part) in enumerate(parts, 1):
            key = key or ""  # a name may be NA, as after split() on a column with a blank
            label = f"{key.strip()} {place}".strip() if key.endswith(" ") or not key else key
            tables |= _tables(f"{name}${label}", part)
        return tables
    if getattr(item, "ndim", 0) != 2:
        return {}
    if isinstance(item, np.ndarray):
        rows = item.tolist()
    else:  # a matrix with dimnames comes as an xarray
        frame = item if isinstance(item, pd.DataFrame) else item.to_pandas()
        if not all(str(label).isdigit() for label in frame.index):
            frame = frame.reset_index(names="")
        rows = [frame.columns, *frame.astype(object).to_numpy()]
    return {name: [list(map(cell_text, row)) for row in rows]}


def read_r_data(data: bytes, quiet: bool) -> tuple[list[Record], dict[str, Grid]]:
    """Return the records of any database in the file, or otherwise its tables by name."""

    def parse() -> Any:
        objects = _parse_objects(data)
        records = [record for item in objects.values() for record in _database_records(item)]
        tables = [] if records else [_tables(str(name), item) for name, item in objects.items()]
        return records, {name: rows for of_object in tables for name, rows in of_object.items()}

    def parse_with_progress() -> Any:
        with _progress(len(data)):
            return parse()

    slow = len(data) > SLOW_BYTES
    records, tables = (
        cached_parse(data, parse if quiet else parse_with_progress) if slow else parse()
    )
    list_names = {name: name.partition("$")[0] if "$" in name else "" for name in tables}
    return records, {
        name: replace(Grid.from_cells(rows), member_of=list_names[name])
        for name, rows in tables.items()
    }
