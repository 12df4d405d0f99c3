"""Formatting results as CSV, JSON or a workbook, and checking where they are written."""

import io
import json
import os
import platform
import re
import sys
from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd

from lhtools.errors import InputError
from lhtools.files import to_csv, users_path, without_formulas

MANY_ROWS = 50_000
# Every control code except the line feed, in UTF-8.
_CONTROL_CODES = re.compile(rb"[\x00-\x09\x0b-\x1f\x7f]|\xc2[\x80-\x9f]")


def _polars_runs() -> bool:
    """Return whether Polars is safe to import. It crashes on an x86 processor without AVX2."""
    if not find_spec("polars"):
        return False
    if platform.machine().lower() not in ("x86_64", "amd64"):
        return True
    features = np.show_config(mode="dicts")["SIMD Extensions"]
    return bool({"AVX2", "X86_V3"} & {*features.get("baseline", []), *features.get("found", [])})


def csv_parts(table: pd.DataFrame) -> Iterator[bytes]:
    """Yield the same values as `to_csv`, in parts. Polars writes large tables much faster."""
    if len(table) < MANY_ROWS or not _polars_runs():
        yield to_csv(table).encode(errors="replace")
        return
    import polars  # slow to import

    for start in range(0, len(table), MANY_ROWS):
        columns = [
            polars.Series(name, column.to_numpy(), nan_to_null=True)
            if column.dtype.kind in "fiub"
            else polars.Series(name, [text or None for text in column.tolist()], polars.String)
            for name, column in without_formulas(table.iloc[start : start + MANY_ROWS]).items()
        ]
        yield polars.DataFrame(columns).write_csv(include_header=not start).encode()


def to_xlsx(table: pd.DataFrame) -> bytes:
    """Return a workbook in which text stays text, even if it looks like a formula or a number."""
    from openpyxl import Workbook  # slow to import
    from openpyxl.cell import WriteOnlyCell

    book, saved = Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet("results")
    sheet.freeze_panes = "B2"

    def cell(value: str | float) -> object:
        if pd.isna(value) or value == "":
            return None
        if not isinstance(value, str) and np.isfinite(value):
            return value
        text = WriteOnlyCell(sheet, re.sub(r"[\x00-\x08\x0b-\x1f]", " ", str(value)))
        text.data_type = "s"
        return text

    for row in chain([table.columns], table.itertuples(index=False)):
        sheet.append(list(map(cell, row)))
    book.save(saved)
    return saved.getvalue()


def to_json(table: pd.DataFrame) -> str:
    """Return a list of JSON objects, with null for each value that is not finite."""
    finite = table.replace([np.inf, -np.inf], np.nan)
    records = finite.astype(object).where(finite.notna(), None).to_dict("records")
    return "[\n" + ",\n".join(json.dumps(row, ensure_ascii=False) for row in records) + "\n]\n"


def write_to_stdout(parts: Iterable[bytes]) -> None:
    """Write UTF-8 text to standard output.

    A terminal would obey any control codes in the names of populations, so there they are replaced
    by spaces. A pipe or a file receives the names unchanged.
    """
    if sys.stdout.isatty():
        parts = (_CONTROL_CODES.sub(b" ", part) for part in parts)
    sys.stdout.buffer.writelines(parts)
    sys.stdout.buffer.flush()


def check_destination(out: Path, source: str) -> None:
    """Refuse, before any work is done, a path to which the results cannot be written."""
    if out.is_dir():
        raise InputError(f"{out} is a folder: give --out the name of a file")
    if not out.parent.is_dir():
        raise InputError(f"{out}: the folder {out.parent} does not exist; create it first")
    try:
        read_from = os.fstat(0) if source == "-" else os.stat(users_path(source))
        is_input = out.is_file() and os.path.samestat(read_from, out.stat())
    except OSError:
        return
    if is_input:
        raise InputError(f"{out} is the input file: give --out another name")
