"""Sheets that can be misread, and the advice that each message gives."""

import io
import re
import shlex
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import lhtools as lh
from lhtools.applied.io import output
from tests import commands

FOLDER = commands.CASES / "files"
LIFE = "age,lx,mx\n0,1,0\n1,.55,1.2\n2,.3,2\n"
GROWTH = 1.171962  # of that table


def ask(line, folder=FOLDER):
    return commands.ask(line, folder)


def message(line, folder=FOLDER):
    """The warning or the refusal."""
    try:
        return ask(line, folder).warnings
    except lh.InputError as error:
        return str(error)


@pytest.mark.parametrize(
    ("line", "growth"),
    [
        ("spaced_ranges.tsv --first-adult 5", [1.013958]),
        ("repeated_names.rds", [1.259802, 0.746971]),
        ("workspace.RData", [1.259802]),
        ("stage_label.csv", [1.029163]),
        ("unfilled_columns.csv", [1.131492]),
        ("results_below.csv", [1.216515]),
        ("hash_header.txt", [GROWTH]),
        ("tibble.txt", [1.014619]),
        ("stages_with_ages.csv", [0.963165]),
        ("mortality_by_age.csv --first-adult 14", [1.061181]),
        ("two_sheets.xlsx --sheet all", [1.145116, 0.865435]),
        ("two_sheets.xlsx --sheet south --sheet north", [0.865435, 1.145116]),
        *[
            (f"../r/{name}", [GROWTH])
            for name in (
                "ascii.rds",
                "ascii.RData",
                "scaled.rds",
                "rage.rds",
                "two_way.RData --sheet life",
            )
        ],
        ("../r/years.rds", [GROWTH, 0.66 + np.sqrt(0.66**2 + 1.2)]),
    ],
)
def test_it_is_read_right_with_no_warning(line, growth):
    table, warnings, _ = ask(f"analyze {line}")
    assert table["lambda1"].tolist() == pytest.approx(growth, abs=5e-7)
    assert not warnings and table["name"].is_unique


@pytest.mark.parametrize("files", ["two_sheets.xlsx", "two_sheets.xlsx two_sheets.xlsx"])
def test_two_sheets_are_compared(files):
    shares = ask(f"compare {files} --sheet north --sheet south").table["contribution"]
    assert shares.sum() == pytest.approx(0.865435 - 1.145116, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("death_rate_mx.csv", "Warning: .* equals the death rate"),
        ("two_vectors.txt", "Warning: .* outlast them"),
        ("uncalculated.xlsx", r"row \d, column .* no saved value"),
        ("error_cell.ods", r"row \d, column .*#DIV/0!"),
        ("error_cell.xls", r"row \d, column .*#DIV/0!"),
    ],
)
def test_it_is_doubted_or_refused(name, words):
    assert re.search(words, message(f"analyze {name}"))


def test_two_ages_give_the_pattern():
    table = ask("analyze two_ages.csv").table
    assert (table["En_Sa"][0], table["En_m"][1]) == pytest.approx((0.644444, 0.322581), abs=1e-6)
    assert lh.analyze(pd.DataFrame({"alpha": [2], "Ā": [6]}))["E_Sa"][0] == pytest.approx(4 / 6)
    with pytest.raises(lh.InputError, match="alpha or more"):
        lh.analyze(pd.DataFrame({"alpha": [2], "Abar": [1]}))


def growth_of(**rates):
    return (
        lh.VitalRates(**{"alpha": 3, "omega": 15, "sj": 0.6, "sa": 0.8, "m": 1} | rates)
        .solve()
        .lambda1
    )


SHARK = "alpha,omega,litter,natural mortality\n3,15,2,.2\n"
AT_AGE = "age,M,maturity,fecundity\n0,.6,0,0\n1,.4,.5,4\n2,NA,1,6\n"
BY_PARTS = lh.LifeTable(age=[0, 1, 2], lx=np.exp([0, -0.6, -1]), mx=[0, 1, 3]).solve().lambda1
# A file, the option that its message must name, and what that option then gives.
ADVICE = [
    ("total_births.csv", r'--column "births=B\(x\)"', "lambda1", 1.095346),
    (
        "survival_to_maturity.csv",
        '--column "to_maturity=.*"',
        "lambda1",
        growth_of(sj=0.2 ** (1 / 3)),
    ),
    ("greek_header.csv", r"--encoding \w+", "En_Sa", 0.428571),
    ("working_block.csv", r"--range \S+", "lambda1", 1.026162),
    ("parameters_beside.csv", "--range F2:H4", "lambda1", 0.957289),
    ("two_sheets.xlsx", "--sheet all", "lambda1", 1.145116),
    (
        SHARK,
        '--column "Z=natural mortality"',
        "lambda1",
        growth_of(sj=np.exp(-0.2), sa=np.exp(-0.2)),
    ),
    (AT_AGE, "--column litter=fecundity", "lambda1", BY_PARTS),
    (
        "age,natural mortality,mx\n0,.6,0\n1,.4,1\n2,NA,3\n",
        '--column "Z=natural mortality"',
        "lambda1",
        BY_PARTS,
    ),
    (
        "age at maturity,gestation,omega,Sj,Sa,m\n3,1,15,.6,.8,1\n",
        '--column "alpha=age at maturity"',
        "lambda1",
        growth_of(),
    ),
    (
        "alpha,omega,Sj,Sa,m (sexes together)\n3,15,.6,.8,2\n",
        '--column "litter=.*"',
        "lambda1",
        growth_of(),
    ),
    ("alpha,omega,Sj,Sa,m,lambda\n3,15,.6,.8,1,1.02\n", "--column lambda=", "lambda1", growth_of()),
    ("alpha,omega,Sj,Sa,m,lambda\n3,15,.6,.8,1,1.9\n", "--column lambda=", "lambda1", growth_of()),
    (
        "alpha (months),omega (months),Sj,Sa,m\n3,15,.6,.8,1\n",
        "--step 1/12",
        "lambda1",
        growth_of() ** 12,
    ),
    (",egg,adult\negg,.3,2\nadult,.2,.5\n", "--first-entry survival", "R0", 0.2 / 0.7 * 2 / 0.5),
    (f"{LIFE}\nname,alpha,omega,Sj,Sa,m\na,3,15,.6,.8,1\n", r"--range \S+", "lambda1", GROWTH),
]


@pytest.mark.parametrize(("source", "option", "column", "right"), ADVICE)
def test_following_the_advice_gives_the_right_answer(file, source, option, column, right):
    line = f"analyze {shlex.quote(str(file(source) if ',' in source else FOLDER / source))}"
    advice = re.search(option, message(line))
    assert advice, message(line)
    table, warnings, _ = ask(f"{line} {advice[0]} --census pre")
    assert table[column][0] == pytest.approx(right, abs=1e-6) and not warnings


def test_fertility_from_its_parts_and_a_harvest_as_fishing_mortality(file):
    path = file(
        "age,Z,maturity,litter,cycle,sex_ratio\n0,.6,0,0,2,.5\n1,.4,.5,8,2,.5\n2,NA,1,12,2,.5\n"
    )
    row = lh.analyze(path, target_lambda=1, ages="0-").iloc[0]
    assert row["lambda1"] == pytest.approx(BY_PARTS) and not row["warning"]
    assert f"F of {np.log(BY_PARTS):.3g} a year" in row["note"]


def test_ages_in_months_beside_yearly_rates(file):
    path = file("alpha (months),omega (months),annual Sj,annual Sa,annual m\n36,180,.6,.8,1\n")
    row = lh.analyze(path).iloc[0]
    assert row["lambda1"] == pytest.approx(growth_of()) and not row["warning"]


def test_nothing_outside_a_range_is_looked_at(file, tmp_path):
    inside = "".join(f"junk,{line},7\n" for line in LIFE.splitlines())
    path = file(f'a;b;c;d\n1;2;3;4\n{inside}"an open quote\n')
    assert lh.analyze(path, range="B3:D6")["lambda1"][0] == pytest.approx(GROWTH)
    book = openpyxl.Workbook()
    for row in [["#DIV/0!", "=1/0"], *(["x", *line.split(",")] for line in LIFE.splitlines())]:
        book.active.append(row)
    book.active["D6"] = "no"
    book.save(tmp_path / "book.xlsx")
    assert lh.analyze(tmp_path / "book.xlsx", range="d5:b2")["lambda1"][0] == pytest.approx(GROWTH)
    book.active["C4"] = "oops"
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(lh.InputError, match="row 4, column C"):
        lh.analyze(tmp_path / "book.xlsx", range="B2:D5")
    with pytest.raises(lh.InputError, match="two corners"):
        lh.analyze(path, range="B3")


def test_a_strict_workbook(file):
    saved, strict = io.BytesIO(), io.BytesIO()
    pd.read_csv(io.StringIO(LIFE)).to_excel(saved, index=False)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(strict, "w") as target:
        for name in source.namelist():
            usual = rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/"
            target.writestr(name, re.sub(usual, rb"purl.oclc.org/ooxml/\1/", source.read(name)))
    assert lh.analyze(file(strict.getvalue(), "s.xlsx"))["lambda1"][0] == pytest.approx(GROWTH)


def test_both_unicode_forms_of_a_name_are_one_population(file):
    table = lh.analyze(file("name,duration,survival,m\nRe\u0301union,2,.5,0\nR\u00e9union,,.8,1\n"))
    assert table["name"].tolist() == ["Réunion"]


def test_a_tibble_that_was_cut_short_is_refused(file):
    with pytest.raises(lh.InputError, match="only a part"):
        lh.analyze(file((FOLDER / "tibble.txt").read_text() + "# ℹ 5 more rows\n"))


def test_one_role_for_two_columns_is_refused():
    twice = ["--column", "mx=a", "--column", "mx=b"]
    done = commands.lhtools("analyze", FOLDER / "hash_header.txt", *twice)
    assert done.returncode == 2 and "two headers" in done.stderr


@pytest.mark.parametrize("command", ["analyze", "project", "compare"])
def test_no_escape_code_reaches_the_terminal(file, command):
    matrix = "{0}\n,a\x1b[2J,b\na\x1b[2J,0,{1}\nb,.5,.5\n\n"
    path = file(matrix.format("x\x1b[31m", 2) + matrix.format("y", 3))
    done = commands.lhtools(command, path)
    assert done.returncode == 0 and "[2J" in done.stderr and "\x1b" not in done.stdout + done.stderr


def test_a_name_that_starts_with_a_tilde(file, tmp_path):
    file(LIFE, "~backup.csv")
    assert ask("analyze ~backup.csv", tmp_path).last["lambda1"] == pytest.approx(GROWTH)


def test_large_results_are_written_alike_without_polars(monkeypatch, polars_writes):
    table = lh.analyze(lh.VitalRates(alpha=2, omega=9, sj=0.5, sa=0.7, m=np.linspace(1, 2, 60_000)))
    usual = b"".join(output.csv_parts(table))
    monkeypatch.setattr(output, "find_spec", lambda name: None)
    plain = b"".join(output.csv_parts(table))
    pd.testing.assert_frame_equal(*(pd.read_csv(io.BytesIO(one)) for one in (usual, plain)))
    assert sum(polars_writes) == len(table)  # for the first version only


def test_the_examples_and_appendix_1_raise_no_alarm():
    for source in [*lh.datasets.example("rates.csv").parent.glob("*.csv"), lh.datasets.appendix1()]:
        assert lh.analyze(source, census="post").attrs["warnings"] == []
