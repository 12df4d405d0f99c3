"""R's .rda and .rds files: matrices and data frames as grids, and COMADRE as plain records."""

import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from threading import Event, Thread
from typing import Any

import numpy as np
import pandas as pd

from lhtools.errors import InputError
from lhtools.io.formats.cache import remembered
from lhtools.io.formats.grid import Grid, cell_text

R_MARKS = (b"RDX", b"RDA", b"X\n\0")
SLOW = 2**20  # unpacked bytes from which parsing takes seconds
Record = dict[str, Any]  # a matrix's row of the database as text, and its matA, matF and matC


@contextmanager
def _progress(size: int) -> Iterator[None]:
    """The parser cannot say how far it is, so we count the seconds."""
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


def _objects(data: bytes) -> Mapping[str, Any]:
    try:
        import rdata
    except ImportError:
        raise InputError("reading R data needs the rdata package: pip install rdata") from None
    try:
        with warnings.catch_warnings(action="ignore"):  # of R classes that it does not know
            saved = data.startswith(b"RD")
            parsed = rdata.parser.parse_data(data, extension=".rda" if saved else ".rds")
            content = rdata.conversion.convert(parsed)
    except Exception as error:  # damaged data fails in many ways, deep in the library
        raise InputError(
            f"this is not readable R data ({type(error).__name__}): fetch or save it again"
        ) from None
    return content if saved else {"object": content}


def _part(holder: Any, name: str) -> Any:
    return holder.get(name) if isinstance(holder, Mapping) else getattr(holder, name, None)


def _entries(matrix: Any) -> Any:
    try:
        return np.asarray(matrix, dtype=float).tolist()
    except (TypeError, ValueError):
        return np.nan


def _records(item: Any) -> list[Record]:
    """The matrices of a database that R saved as a plain list or as an S4 object."""
    facts, matrices, slot = (_part(item, name) for name in ("metadata", "mat", "data"))
    if isinstance(slot, pd.DataFrame) and "mat" in slot:
        facts, matrices = slot.drop(columns="mat"), slot["mat"]
    if not isinstance(facts, pd.DataFrame) or matrices is None or len(facts) != len(matrices):
        return []
    rows = facts.astype(object).map(cell_text).to_dict("records")
    matrices = matrices.values() if isinstance(matrices, Mapping) else matrices
    return [
        row | {name: _entries(_part(parts, name)) for name in ("matA", "matF", "matC")}
        for row, parts in zip(rows, matrices, strict=True)
    ]


def _tables(name: str, item: Any) -> dict[str, list[list[str]]]:
    """The rows of a data frame or matrix, or of each in a list."""
    if isinstance(item, Mapping | list):
        parts = item.items() if isinstance(item, Mapping) else enumerate(item, 1)
        return {k: v for key, part in parts for k, v in _tables(f"{name}${key}", part).items()}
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
    """The records of any database in the file, and failing that its tables by name."""

    def parse() -> Any:
        objects = _objects(data)
        records = [record for item in objects.values() for record in _records(item)]
        tables = [] if records else [_tables(str(name), item) for name, item in objects.items()]
        return records, {name: rows for found in tables for name, rows in found.items()}

    def parse_aloud() -> Any:
        with _progress(len(data)):
            return parse()

    slow = len(data) > SLOW
    records, tables = remembered(data, parse if quiet else parse_aloud) if slow else parse()
    return records, {name: Grid.from_cells(rows) for name, rows in tables.items()}
