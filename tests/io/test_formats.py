"""Workbooks and R files, read as they look; and results written as they are."""

import io
import warnings
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import rdata
import xlwt
from openpyxl.worksheet.formula import ArrayFormula

import lhtools as lh
from lhtools.applied.io import output
from lhtools.applied.io.formats import r_data
from tests.commands import lhtools
from tests.io.test_forms import rewritten
from tests.io.test_matrices import RECORDS, record

ROWS = [
    ["name", "alpha", "omega", "S1", "Sj", "Sa", "m"],
    ["a", 1, 1, 0.1, 0.5, 0.5, 4],  # each breeds once, so R₀ = S₁·m
    ["b", 1, 1, None, 0.5, 0.5, 2],
]


def xlsx(change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    change(book.active)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def xls():
    book = xlwt.Workbook()
    for name in ("old", "data"):
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for (i, j), value in np.ndenumerate(np.array(ROWS, object)):
            sheet.write(i, j, value)
        sheet.write_merge(1, 2, 3, 3, 0.1)
        sheet.visibility = int(name == "old")
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def ods():
    def cell(value):
        if value is None:
            return "<table:covered-table-cell/>"
        kind = "string" if isinstance(value, str) else f'float" office:value="{value}'
        span = ' table:number-rows-spanned="2"' * (value == 0.1)
        return f'<table:table-cell office:value-type="{kind}"{span}><text:p>{value}</text:p></table:table-cell>'  # noqa: E501

    marks = ["", "", ' table:visibility="collapse"']
    rows = [
        f"<table:table-row{mark}>{''.join(map(cell, row))}</table:table-row>"
        for mark, row in zip(marks, ROWS, strict=True)
    ]
    urn = "urn:oasis:names:tc:opendocument:xmlns"
    spaces = " ".join(f'xmlns:{name}="{urn}:{name}:1.0"' for name in ("office", "table", "text"))
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="data">{"".join(rows)}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return saved.getvalue()


def merged_and_hidden(sheet):
    sheet.merge_cells("D2:D3")
    sheet.row_dimensions[3].hidden = True
    sheet.parent.copy_worksheet(sheet).sheet_state = "hidden"


@pytest.mark.parametrize("make", [lambda: xlsx(merged_and_hidden), xls, ods])
def test_a_merged_value_reaches_each_row_and_hidden_things_are_owned_up_to(make, file):
    results = lh.analyze(file(make(), "book"))
    assert list(results["R0"]) == pytest.approx([0.4, 0.2])
    assert "hidden rows were read too" in " ".join(results.attrs["reading"])


def test_a_hidden_sheet_can_still_be_asked_for(file):
    assert "hidden sheet 'old'" in " ".join(lh.analyze(file(xls()), sheet="old").attrs["reading"])


@pytest.mark.parametrize(
    ("value", "style"), [(0.1, "0%"), (10, '0"%"'), (10, r"0.0\%"), (0.1, "0.0_%"), (10, '0" %"')]
)
def test_a_cell_is_read_as_it_looks(value, style, file):
    def change(sheet):
        sheet["D2"], sheet["D2"].number_format = value, style

    assert lh.analyze(file(xlsx(change)))["R0"][0] == pytest.approx(0.4)


def test_an_escaped_line_end_leaves_a_name(file):
    book = rewritten(xlsx(), rb">a<", b">a_x000D_<")
    assert lh.analyze(file(book))["name"][0] == "a"


def test_an_array_formula_with_no_value_is_named(file):
    book = xlsx(lambda sheet: sheet.__setitem__("G2", ArrayFormula("G2", "=SUM(B2:C2)")))
    with pytest.raises(lh.InputError, match=r"'=SUM\(B2:C2\)': this formula has no saved value"):
        lh.analyze(file(book))


def test_results_in_a_workbook_keep_text_as_text(file, tmp_path):
    names = ["=1+1", "007", "1e5", "#N/A"]
    path = file(output.to_csv(lh.datasets.table1().assign(name=names)))
    assert lhtools("analyze", path, "--out", tmp_path / "out.xlsx").returncode == 0
    header, *rows = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert [(row[0].value, row[0].data_type) for row in rows] == [(name, "s") for name in names]
    assert (header[2].value, rows[0][2].value) == ("lambda1", pytest.approx(1.5924, abs=5e-5))


def test_the_fast_writer_gives_the_same_values(monkeypatch, polars_writes):
    table = lh.analyze(lh.datasets.appendix1().assign(omega=np.inf, Sa=1.0), target_lambda=2)
    table.loc[:5, "name"] = ["=x", 'a "b", c', "a\r\nb", "", "NA", "é"]
    plain = output.to_csv(table).encode()
    monkeypatch.setattr(output, "MANY_ROWS", 100)
    texts = (plain, b"".join(output.csv_parts(table)))
    reading = {"keep_default_na": False, "na_values": [""], "float_precision": "round_trip"}
    slow, fast = (pd.read_csv(io.BytesIO(text), **reading) for text in texts)
    pd.testing.assert_frame_equal(slow, fast, check_exact=True)
    assert polars_writes == [100, 100, 40]


def save_r(path, content):
    with warnings.catch_warnings(action="ignore"):
        (rdata.write_rds if path.suffix == ".rds" else rdata.write_rda)(path, content)
    return path


def test_a_plain_matrix_or_data_frame_from_r(tmp_path):
    matrix = np.array([[0, 0, 2], [0.4, 0, 0], [0, 0.6, 0.8]])
    table = pd.DataFrame({"age": [0.0, 1, 2], "lx": [1, 0.5, 0.25], "mx": [0.0, 1, 4]})
    assert lh.analyze(save_r(tmp_path / "a.rds", matrix))["R0"][0] == pytest.approx(2.4)
    both = save_r(tmp_path / "b.rda", {"A": matrix, "table": table})
    with pytest.raises(lh.InputError, match="--sheet"):
        lh.analyze(both)
    assert lh.analyze(both, sheet="table")["R0"][0] == pytest.approx(1.5)


@pytest.fixture
def database(tmp_path):
    facts = pd.DataFrame({"ProjectionInterval": [1, 365, np.nan]})
    facts["MatrixCriteriaAge"] = pd.Series(["No", "Yes", "Yes"], dtype="string")
    records = [record(RECORDS[0]["matA"], RECORDS[0]["matF"]) for _ in range(3)]
    return save_r(tmp_path / "db.rda", {"comadre": {"metadata": facts, "mat": records}})


def test_comadre_quotes_its_interval_and_warns_of_classes_that_are_not_ages(database):
    stages, daily, unknown = lh.analyze(database)["note"]
    assert "not ages" in stages and "step" not in stages
    assert "per time step" in daily and "ProjectionInterval = 365" in daily
    assert "not ages" not in daily and "does not give" in unknown


def test_a_slow_parse_is_kept_and_a_damaged_copy_is_rebuilt(database, monkeypatch, capsys):
    monkeypatch.setattr(r_data, "SLOW_BYTES", 0)
    monkeypatch.setenv("LHTOOLS_CACHE", str(cache := database.with_name("cache")))

    def parsed():
        assert list(lh.analyze(database)["R0"]) == pytest.approx([1, 1, 1])
        return "Parsing" in capsys.readouterr().err

    assert [parsed(), parsed()] == [True, False]
    (kept,) = cache.iterdir()
    content = bytearray(kept.read_bytes())
    content[len(content) // 2] ^= 1
    kept.write_bytes(content)
    assert [parsed(), parsed()] == [True, False]
    monkeypatch.setenv("LHTOOLS_CACHE", str(database / "not a folder"))
    assert parsed()
