"""A table gives the same result however it was saved."""

import gzip
import io
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import lhtools as lh

CLEAN = "name,alpha,omega,Sj,Sa,m\nMésange,1,5,0.5,0.6,2\nRéunion petrel,4,inf,0.75,0.9,0.25\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
BODY = CLEAN.partition("\n")[2]
EXPECTED = lh.analyze(
    lh.VitalRates(alpha=[1, 4], omega=[5, np.inf], sj=[0.5, 0.75], sa=[0.6, 0.9], m=[2, 0.25])
).assign(name=["Mésange", "Réunion petrel"])

FORMS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "Windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old Mac": CLEAN.replace("\n", "\r").encode("mac_roman"),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "semicolons": SEMICOLONS,
    "Excel's sep line": "sep=;\n" + SEMICOLONS,
    "tabs and decimal commas": SEMICOLONS.replace(";", "\t"),
    "quoted decimal commas": re.sub(r"(\d)\.(\d+)", r'"\1,\2"', CLEAN),
    "spaces after commas": CLEAN.replace(",", ", "),
    "aligned": CLEAN.replace(",", "    "),
    "R's write.table": '"name" "alpha" "omega" "Sj" "Sa" "m"\n"1" "Mésange" 1 5 0.5 0.6 2\n'
    '"2" "Réunion petrel" 4 Inf 0.75 0.9 0.25\n',
    "R's write.csv": '"",' + CLEAN.replace("\nM", '\n"1",M').replace("\nR", '\n"2",R'),
    "row names are the names": '"",alpha,omega,Sj,Sa,m\n' + BODY,
    "title and notes": f"Table 2. Birds, 1990\n\n{CLEAN}\nSource: Smith, 1990, p. 3\n* estimated\n",
    "not at A1": "\n,,\n" + "".join(f",,{line},,\n,,\n" for line in CLEAN.splitlines()),
    "empty column inside": CLEAN.replace("omega,", "omega,,")
    .replace(",5,", ",5,,")
    .replace("f,", "f,,"),
    "percent in cells": CLEAN.replace("0.5,0.6", "50%,60 %").replace("0.75,0.9", "75%,90%"),
    "percent in headers": CLEAN.replace("Sj,Sa", "Sj (%),Sa %")
    .replace("0.5,0.6", "50,60")
    .replace("0.75,0.9", "75,90"),
    "infinity sign": CLEAN.replace("inf", "∞"),
    "extra columns": CLEAN.replace("m\n", "m,mass,E_m\n")
    .replace("2\n", "2,11,x\n")
    .replace("25\n", "25,NA,\n"),
    "Greek": "Species,α,ω,S_j,S_a,Fecundity\n" + BODY,
    "words": "NAME,Age at first reproduction (yr),Age at last reproduction,Juvenile survival,"
    "Adult Survival (Sa),fertility\n" + BODY,
    "units line": CLEAN.replace("m\n", "m\n,(years),(years),,,(daughters)\n"),
    "total row": CLEAN + "Total,5,5,1.25,1.5,2.25\n",
    "stacked": CLEAN.replace("\nR", "\n\nname,alpha,omega,Sj,Sa,m\nR"),
    "side by side": "name,alpha,omega,Sj,Sa,m,,name,alpha,omega,Sj,Sa,m\n"
    + BODY.replace("\n", ",,", 1),
    "turned": "\n".join(
        map(",".join, zip(*(r.split(",") for r in CLEAN.split("\n")[:3]), strict=True))
    ),
}


def same(results):
    pd.testing.assert_frame_equal(results, EXPECTED, check_dtype=False, rtol=1e-13)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_result(form, file):
    same(lh.analyze(file(FORMS[form])))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Dall’s sheep", "cp1252"),
        ("Dall’s sheep", "mac_roman"),
        ("Grünfink", "mac_roman"),
        ("Cigüeña", "cp1252"),
        ("Cigüeña", "mac_roman"),
        ("Écureuil", "cp1252"),
        ("Écureuil", "mac_roman"),
        ("Большая синица", "cp1251"),
        ("シジュウカラ", "utf-8"),
    ],
)
def test_names_come_through_unchanged(name, encoding, file):
    path = file(f"name,alpha,omega,Sj,Sa,m\n{name},1,5,.5,.6,2\n".encode(encoding))
    assert lh.analyze(path)["name"][0] == name


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for i, row in enumerate(rows):
            for j, value in enumerate(row):
                sheet.cell(i + 3, j + 2, value)
        sheet["E4"].number_format = "0%"
    saved = io.BytesIO()
    book.save(saved)
    return rewritten(saved.getvalue(), rb"\d{4}-\d\d-\d\dT[\d:]+", b"2000-01-01T00:00:00")


def rewritten(archive, pattern, replacement):
    """With no clock time in it, so that seeded tests get the same bytes."""
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(archive)) as old, zipfile.ZipFile(saved, "w") as new:
        for name in old.namelist():
            new.writestr(zipfile.ZipInfo(name), re.sub(pattern, replacement, old.read(name)))
    return saved.getvalue()


ROWS = [
    ["name", "alpha", "omega", "Sj", "Sa", "m"],
    ["Mésange", 1, 5, 0.5, 0.6, 2],
    ["Réunion petrel", 4, "∞", 0.75, 0.9, 0.25],
]


def test_the_sheet_with_the_table_is_found_and_named(file, capsys):
    same(lh.analyze(file(workbook(Notes=[["Read me"]], Data=ROWS), "book.xlsx")))
    assert "sheet 'Data'; no table was found in 'Notes'" in capsys.readouterr().err


def test_two_sheets_with_data_need_a_choice(file):
    path = file(workbook(North=ROWS[:2], South=ROWS), "book.xlsx")
    with pytest.raises(lh.InputError, match=r"'North', 'South'.*--sheet"):
        lh.analyze(path)
    same(lh.analyze(path, sheet="south"))
    with pytest.raises(lh.InputError, match="no sheet is called 'East'"):
        lh.analyze(path, sheet="East")


def test_formulas_are_read_by_their_saved_values(file):
    unsaved = workbook(Data=[ROWS[0], [*ROWS[1][:5], "=1+1"], ROWS[2]])
    with pytest.raises(lh.InputError, match=r"row 4, column G.*no saved value"):
        lh.analyze(file(unsaved, "book.xlsx"))
    saved = rewritten(unsaved, rb"</f><v ?(/>|></v>)", b"</f><v>2</v>")
    same(lh.analyze(file(saved, "book.xlsx")))


def test_the_account_names_each_column_and_what_was_left_out(file, capsys):
    lh.analyze(file("Birds\n" + FORMS["extra columns"] + "Source: a book\n"))
    said = capsys.readouterr().err
    assert "constant rates: 2 populations" in said
    assert "'Sa' (column E) → Sa" in said
    assert "not used: 'mass' (column G), 'E_m' (column H)" in said
    assert "row 1 'Birds', row 5 'Source: a book'" in said


def test_any_column_can_be_named(file):
    path = file(CLEAN.replace(",m\n", ",output\n"))
    with pytest.raises(lh.InputError, match="--column m=HEADER"):
        lh.analyze(path)
    same(lh.analyze(path, columns={"m": "Output"}))
    with pytest.raises(lh.InputError, match="no header in row 1 matches 'eggs'"):
        lh.analyze(path, columns={"m": "eggs"})


def test_f_is_replaced_by_the_m_that_keeps_growth():
    pika = lh.analyze(lh.datasets.example("constant_f.csv")).iloc[0]
    assert (round(pika["lambda1"], 4), round(pika["Abar"], 3)) == (0.9944, 2.416)
    assert "m = 3.287" in pika["note"] and "Ā = 1.503" in pika["note"]


def test_a_blank_s1_follows_sj_and_says_so(file):
    results = lh.analyze(file("alpha,omega,S1,Sj,Sa,m\n2,5,NA,.5,.6,2\n2,5,.25,.5,.6,4\n"))
    assert results["lambda1"][0] == pytest.approx(results["lambda1"][1])
    assert list(results["note"]) == ["S₁ is blank, so it was assumed to equal Sj", ""]
    assert list(results["name"]) == ["row 2", "row 3"]
