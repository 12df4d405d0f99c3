"""The sheets of an xlsx workbook, with formulas by their saved values."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from lhtools.errors import InputError
from lhtools.io.grid import Grid
from lhtools.io.options import MOST_UNPACKED_BYTES, check_size


def _text(cell: Any) -> str:
    if cell.value is None:
        return ""
    if cell.data_type == "n" and "%" in (cell.number_format or ""):
        return f"{cell.value * 100:.15g}%"
    if isinstance(cell.value, float):  # never 1.200, which a decimal comma elsewhere makes 1200
        text = repr(cell.value)
        return text + "0" if text[-4:-3] == "." else text
    return str(cell.value)


def _rows(values: Any, formulas: Any) -> Iterator[list[str]]:
    """A formula that was never calculated shows as itself, so that it cannot pass for a blank."""
    for sheet in (values, formulas):
        sheet.reset_dimensions()
    for saved, written in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        row = [
            str(raw.value)
            if cell.value is None and raw.data_type == "f" and cell.data_type != "str"
            else _text(cell)
            for cell, raw in zip(saved, written, strict=True)
        ]
        while row and not row[-1]:
            row.pop()
        yield row


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError(
                f"the workbook unpacks to more than {MOST_UNPACKED_BYTES // 2**20} MB: "
                "save the sheet you need as CSV"
            )
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                with archive.open(name) as sheet:
                    chunks = iter(lambda: sheet.read(2**22), b"")
                    check_size(sum(chunk.count(b"</row>") for chunk in chunks), 1)


def read_workbook(data: bytes, sheet: str | None) -> dict[str, Grid]:
    """The named sheet, or every sheet that holds anything."""
    import openpyxl  # slow to import

    try:
        _check_archive(data)
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions it skips
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=saved)
                for saved in (True, False)
            )
            names = [page.title for page in values.worksheets]
            if sheet is not None:
                names = [_choose_sheet(str(sheet), names)]
            grids = {n: Grid(Grid.from_rows(_rows(values[n], formulas[n])).cells) for n in names}
    except InputError:
        raise
    except Exception as error:  # a damaged archive fails in many ways, deep in the library
        raise InputError(
            f"this is not a readable xlsx workbook ({type(error).__name__}): "
            "open it in a spreadsheet and save it again as xlsx or CSV"
        ) from None
    return {name: grid for name, grid in grids.items() if grid.filled.any()}


def _choose_sheet(wanted: str, names: list[str]) -> str:
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    choices = numbered | {name.casefold(): name for name in names}
    if wanted.casefold() not in choices:
        raise InputError(f"no sheet is called {wanted!r}: give --sheet one of {names}")
    return choices[wanted.casefold()]
