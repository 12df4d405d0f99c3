"""Reading the sheets of an xlsx, xls or ods workbook as a spreadsheet displays them."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any, NamedTuple
from xml.etree import ElementTree

from lhtools.applied.io.formats.grid import Grid, cell_text
from lhtools.applied.io.formats.numbers import is_number
from lhtools.applied.io.limits import check_size, check_unpacked
from lhtools.errors import InputError

OLD_EXCEL = b"\xd0\xcf\x11\xe0"
WORKBOOK_SIGNATURES = (b"PK\x03\x04", OLD_EXCEL)  # the first begins any zip file
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_PARAGRAPH = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}p"
# The literal parts of a number format, in which a % does not scale the value.
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')
_STRICT = b"http://purl.oclc.org/ooxml/"
Merge = tuple[slice, slice]


class DisplayedText(NamedTuple):
    """The text of some cells that calamine misreports: an error, or a percentage."""

    rows: range
    columns: range
    text: str


class Sheet(NamedTuple):
    """One sheet of a workbook, in any of the three formats."""

    name: str
    visible: bool
    rows: Iterator[Sequence[str]]
    merges: list[Merge]
    hidden_rows: list[int] | None  # None where the format does not tell us
    displayed: Sequence[DisplayedText] = ()
    empty_formulas: Sequence[tuple[int, int]] = ()


def _as_percentage(value: float, number_format: str) -> str:
    """Return a number with the % sign that its format displays, or "" if it displays none."""
    if "%" in _LITERALS.sub("", number_format):
        return f"{value * 100:.15g}%"
    return f"{value:.15g}%" if re.search(r'"[^"]*%|\\%', number_format) else ""


def _xlsx_text(stale: bool, saved: Any, written: Any) -> str:
    """Return the text of a cell, given its saved value and what was written in it.

    A formula that was never calculated is returned as itself, so that it cannot pass for a blank.
    In a `stale` workbook, which asks to be recalculated when opened, a saved 0 is not a result.
    """
    if saved.value is None or (stale and saved.value == 0 and written.data_type == "f"):
        unsaved = written.data_type == "f" and saved.data_type != "str"
        return str(getattr(written.value, "text", written.value) or "=…") if unsaved else ""
    if saved.data_type == "n" and (text := _as_percentage(saved.value, saved.number_format or "")):
        return text
    return re.sub(r"_x([0-9A-F]{4})_", lambda code: chr(int(code[1], 16)), cell_text(saved.value))


def _xlsx_sheets(data: bytes, archive: zipfile.ZipFile) -> Iterator[Sheet]:
    """Yield the sheets of an xlsx file. Calamine is faster, but omits formats and formulas."""
    from openpyxl import load_workbook  # slow to import
    from openpyxl.utils import range_boundaries

    values, formulas = (
        load_workbook(io.BytesIO(data), read_only=True, data_only=saved) for saved in (True, False)
    )
    settings = b"".join(
        archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml")
    )
    text_of = partial(_xlsx_text, bool(re.search(rb'fullCalcOnLoad="[1t]', settings)))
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
            (list(map(text_of, *pair)) for pair in pairs),
            [(slice(top - 1, end), slice(left - 1, right)) for left, top, right, end in corners],
            [int(number) - 1 for number in hidden],
        )


def _ods_displayed_text(cell: ElementTree.Element) -> str:
    """Return the text of a cell that is an error or a percentage, and "" for any other cell."""
    if cell.get(f"{_OFFICE}value-type") == "percentage" and (value := cell.get(f"{_OFFICE}value")):
        return _as_percentage(float(value), "%")
    # A comment has paragraphs too, but they are not direct children of the cell.
    text = "".join(part for line in cell.findall(_PARAGRAPH) for part in line.itertext())
    return text if cell.get(f"{_ODS}formula") and text.startswith(("#", "Err:")) else ""


def _ods_details(table: ElementTree.Element) -> tuple[list[Merge], list[int], list[DisplayedText]]:
    """Return the merges, hidden rows, errors and percentages, which calamine omits for ods."""

    def number(element: ElementTree.Element, name: str) -> int:
        return int(element.get(f"{_ODS}number-{name}", 1))

    merges, hidden, displayed, top = [], [], [], 0
    for row in table.iter(f"{_ODS}table-row"):
        left, bottom = 0, top + number(row, "rows-repeated")
        for cell in row:
            right = left + number(cell, "columns-repeated")
            down, across = number(cell, "rows-spanned"), number(cell, "columns-spanned")
            if down * across > 1:
                merges.append((slice(top, top + down), slice(left, left + across)))
            if text := _ods_displayed_text(cell):
                displayed.append(DisplayedText(range(top, bottom), range(left, right), text))
            left = right
        if row.get(f"{_ODS}visibility", "visible") != "visible":
            hidden.append(top)
        top = bottom
    return merges, hidden, displayed


def _xls_details(data: bytes) -> dict[str, tuple[list[DisplayedText], list[tuple[int, int]]]]:
    """Return each worksheet's errors and percentages, and its formulas that have no result.

    The sheets are matched by name, because xlrd skips charts and calamine does not. This format
    stores a formula that was never calculated in the same way as one that gives empty text.
    """
    import xlrd

    open_book = partial(xlrd.open_workbook, file_contents=data, logfile=io.StringIO())
    try:
        book = open_book(formatting_info=True)
    except Exception:  # some programs write formats that xlrd cannot parse
        book = open_book()

    def displayed_text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype != xlrd.XL_CELL_NUMBER or not book.formatting_info:
            return ""
        number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return _as_percentage(cell.value, getattr(number_format, "format_str", None) or "")

    details = {}
    for sheet in book.sheets():
        texts, empty_formulas = [], []
        for row, cells in enumerate(sheet.get_rows()):
            for column, cell in enumerate(cells):
                if text := displayed_text(cell):
                    texts.append(
                        DisplayedText(range(row, row + 1), range(column, column + 1), text)
                    )
                elif cell.ctype == xlrd.XL_CELL_TEXT and cell.value == "":
                    empty_formulas.append((row, column))
        details[sheet.name] = texts, empty_formulas
    return details


def _with_usual_namespaces(archive: zipfile.ZipFile) -> bytes:
    """Rewrite a strict Open XML workbook with the only namespaces that openpyxl knows."""
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as target:
        for name in archive.namelist():
            usual = rb"http://schemas.openxmlformats.org/\1/2006/"
            target.writestr(name, re.sub(_STRICT + rb"(\w+)/", usual, archive.read(name)))
    return copy.getvalue()


def _xls_or_ods_sheets(data: bytes, ods_content: bytes | None) -> Iterator[Sheet]:
    """Yield the sheets of an ods file, whose XML is `ods_content`, or else of an xls file."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    tables = list(ElementTree.fromstring(ods_content).iter(f"{_ODS}table")) if ods_content else []
    xls_details = {} if ods_content else _xls_details(data)
    for number, metadata in enumerate(book.sheets_metadata):
        name, visible = metadata.name, metadata.visible == SheetVisibleEnum.Visible
        if metadata.typ != SheetTypeEnum.WorkSheet:  # a chart has no cells, but keeps its number
            yield Sheet(name, visible, iter([]), [], [])
            continue
        sheet = book.get_sheet_by_index(number)
        rows = (list(map(cell_text, row)) for row in sheet.to_python(skip_empty_area=False))
        if tables:
            yield Sheet(name, visible, rows, *_ods_details(tables[number]))
            continue
        merges = [
            (slice(top, bottom + 1), slice(left, right + 1))
            for (top, left), (bottom, right) in sheet.merged_cell_ranges or []
        ]
        yield Sheet(name, visible, rows, merges, None, *xls_details.get(name, ([], [])))


def _sheets(data: bytes) -> Iterator[Sheet]:
    if data.startswith(OLD_EXCEL):
        return _xls_or_ods_sheets(data, None)
    archive = zipfile.ZipFile(io.BytesIO(data))
    check_unpacked(sum(part.file_size for part in archive.infolist()))
    if "content.xml" in archive.namelist():
        return _xls_or_ods_sheets(data, archive.read("content.xml"))
    if _STRICT in archive.read("_rels/.rels"):
        archive = zipfile.ZipFile(io.BytesIO(data := _with_usual_namespaces(archive)))
    return _xlsx_sheets(data, archive)


def _rows_as_displayed(sheet: Sheet) -> Iterable[Sequence[str]]:
    """Return the rows of a sheet, with its errors and percentages written into them."""
    if not sheet.displayed:
        return sheet.rows
    height = max(cells.rows.stop for cells in sheet.displayed)
    width = max(cells.columns.stop for cells in sheet.displayed)
    check_size(height, width)
    rows = [[*row, *[""] * (width - len(row))] for row in sheet.rows]
    rows += [[""] * width for _ in range(height - len(rows))]
    for cells in sheet.displayed:
        for row, column in product(cells.rows, cells.columns):
            rows[row][column] = cells.text
    return rows


def _grid(sheet: Sheet) -> Grid:
    """Return the cells of a sheet, with the value of a merged cell in each row that it spans."""
    grid = Grid.from_cells(_rows_as_displayed(sheet))
    cells, numeric = grid.cells, grid.numeric.sum(axis=1) > 0
    for down, across in sheet.merges:
        if (merged := cells[down, across]).size and is_number(merged[0, 0]):
            merged[:] = merged[0, 0]
        elif merged.size:  # a name reaches each row of data, but a title or header stays single
            merged[numeric[down], 0] = merged[0, 0]
    hidden = [str(row + 1) for row in sheet.hidden_rows or [] if grid.filled[row : row + 1].any()]
    remarks = [f"hidden rows were read too: {', '.join(hidden[:20])}"] if hidden else []
    if sheet.hidden_rows is None:
        remarks = ["any hidden rows were read too"]
    empty_formulas = [
        grid.cell_name(row, column)
        for row, column in sheet.empty_formulas
        if numeric[row : row + 1].any()
    ]
    return Grid(cells, remarks=remarks, visible=sheet.visible, empty_formulas=empty_formulas)


def read_workbook(data: bytes) -> dict[str, Grid]:
    """Return the cells of each sheet by name."""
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
