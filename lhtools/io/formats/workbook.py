"""The sheets of an xlsx, xls or ods workbook, as they look: by saved values, with merges filled."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple
from xml.etree import ElementTree

from lhtools.errors import InputError
from lhtools.io.formats.grid import Grid, cell_text
from lhtools.io.formats.numbers import is_number
from lhtools.io.options import check_size, check_unpacked

WORKBOOK_MARKS = ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_LITERALS = re.compile(
    r'"[^"]*"|[\\_*].|\[[^\]]*\]'
)  # in a number format; a % there scales nothing
Merge = tuple[slice, slice]


class Sheet(NamedTuple):
    name: str
    visible: bool
    rows: Iterator[Sequence[str]]
    merges: list[Merge]
    hidden_rows: list[int] | None  # None where the format does not tell us


def _xlsx_text(saved: Any, written: Any) -> str:
    """A formula that was never calculated shows as itself, so that it cannot pass for a blank."""
    if saved.value is None:
        unsaved = written.data_type == "f" and saved.data_type != "str"
        return str(getattr(written.value, "text", written.value) or "=…") if unsaved else ""
    if saved.data_type == "n" and "%" in _LITERALS.sub("", saved.number_format or ""):
        return f"{saved.value * 100:.15g}%"
    if saved.data_type == "n" and re.search(r'"[^"]*%|\\%', saved.number_format or ""):
        return f"{saved.value:.15g}%"
    return re.sub(r"_x([0-9A-F]{4})_", lambda code: chr(int(code[1], 16)), cell_text(saved.value))


def _xlsx_sheets(data: bytes, archive: zipfile.ZipFile) -> Iterator[Sheet]:
    """Calamine would be quicker, but it tells neither formats nor formulas."""
    from openpyxl import load_workbook  # slow to import
    from openpyxl.utils import range_boundaries

    values, formulas = (
        load_workbook(io.BytesIO(data), read_only=True, data_only=saved) for saved in (True, False)
    )
    for saved, written in zip(values.worksheets, formulas.worksheets, strict=True):
        saved.reset_dimensions(), written.reset_dimensions()
        xml = archive.read(saved._worksheet_path)  # a streamed sheet keeps no merges or hidden rows
        check_size(xml.count(b"</row>"), 1)
        ranges = re.findall(rb'<(?:\w+:)?mergeCell ref="([\w:]+)"', xml)
        corners = (range_boundaries(text.decode()) for text in ranges)
        hidden = re.findall(rb'<(?:\w+:)?row (?=[^>]*hidden="[1t])[^>]*?\br="(\d+)"', xml)
        pairs = zip(saved.iter_rows(), written.iter_rows(), strict=True)
        yield Sheet(
            saved.title,
            saved.sheet_state == "visible",
            (list(map(_xlsx_text, *pair)) for pair in pairs),
            [(slice(top - 1, end), slice(left - 1, right)) for left, top, right, end in corners],
            [int(number) - 1 for number in hidden],
        )


def _ods_marks(table: ElementTree.Element) -> tuple[list[Merge], list[int]]:
    """The merges and hidden rows, which calamine does not give for this format."""

    def number(element: ElementTree.Element, name: str) -> int:
        return int(element.get(f"{_ODS}number-{name}", 1))

    merges, hidden, top = [], [], 0
    for row in table.iter(f"{_ODS}table-row"):
        left = 0
        for cell in row:
            down, across = number(cell, "rows-spanned"), number(cell, "columns-spanned")
            merges += [(slice(top, top + down), slice(left, left + across))] * (down * across > 1)
            left += number(cell, "columns-repeated")
        hidden += [top] * (row.get(f"{_ODS}visibility", "visible") != "visible")
        top += number(row, "rows-repeated")
    return merges, hidden


def _other_sheets(data: bytes, ods_content: bytes | None) -> Iterator[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    tables = list(ElementTree.fromstring(ods_content).iter(f"{_ODS}table")) if ods_content else []
    for number, facts in enumerate(book.sheets_metadata):
        sheet = book.get_sheet_by_index(number)
        corners = sheet.merged_cell_ranges or []
        merges = [(slice(a, c + 1), slice(b, d + 1)) for (a, b), (c, d) in corners]
        marks = _ods_marks(tables[number]) if tables else (merges, None)
        rows = (list(map(cell_text, row)) for row in sheet.to_python(skip_empty_area=False))
        yield Sheet(facts.name, facts.visible == SheetVisibleEnum.Visible, rows, *marks)


def _sheets(data: bytes) -> Iterator[Sheet]:
    if data.startswith(OLD_EXCEL):
        return _other_sheets(data, None)
    archive = zipfile.ZipFile(io.BytesIO(data))
    check_unpacked(sum(part.file_size for part in archive.infolist()))
    if "content.xml" in archive.namelist():
        return _other_sheets(data, archive.read("content.xml"))
    return _xlsx_sheets(data, archive)


def _grid(sheet: Sheet) -> Grid:
    grid = Grid.from_cells(sheet.rows)
    cells, numeric = grid.cells, grid.numeric.sum(axis=1) > 0
    for rows, columns in sheet.merges:
        if (merged := cells[rows, columns]).size and is_number(merged[0, 0]):
            merged[:] = merged[0, 0]
        elif merged.size:  # a name reaches each row of data, but a title or header stays single
            merged[numeric[rows], 0] = merged[0, 0]
    hidden = [str(row + 1) for row in sheet.hidden_rows or [] if grid.filled[row : row + 1].any()]
    remarks = [f"hidden rows were read too: {', '.join(hidden[:20])}"] if hidden else []
    if sheet.hidden_rows is None:
        remarks = ["any hidden rows were read too"]
    return replace(Grid(cells), remarks=remarks, visible=sheet.visible)


def read_workbook(data: bytes) -> dict[str, Grid]:
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that are skipped
            return {sheet.name: _grid(sheet) for sheet in _sheets(data)}
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # damage fails in many ways, and calamine's are no Exception
        raise InputError(
            f"this workbook is damaged or locked ({type(error).__name__}): "
            "open it in a spreadsheet and save it again as xlsx or CSV"
        ) from None
