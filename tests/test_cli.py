import io
import json
import os
import re
import resource
import subprocess
import sys

import pandas as pd
import pytest

import lhtools as lh
from tests.commands import lhtools

RATES = lh.datasets.example("rates.csv")
COLUMNS = "name alpha lambda1 r R0 Abar mu1 T E_m E_Sj E_Sa En_m En_Sj En_Sa E_alpha E_omega note"


def test_the_table_opens_with_the_answer_and_the_account_goes_to_standard_error():
    run = lhtools("analyze", "-", input="alpha,omega,Sj,Sa,m\n2,10,.7,.95,2\n")
    _, trend, ranking, *_ = run.stdout.splitlines()
    assert run.returncode == 0 and trend == "The population grows by 56.8 % a year."
    assert re.fullmatch(r"Juvenile survival has the largest elasticity: .* 0.58 %.", ranking)
    assert re.search(r"mean age of mothers +Abar +3.4369", run.stdout)
    assert "1.5681" in run.stdout and "Read standard input as constant rates" in run.stderr


def test_a_table_of_several_fits_a_terminal_and_keeps_every_column():
    lines = lhtools("analyze", RATES, "--target-lambda", 1).stdout.splitlines()[:-1]
    headers = [word for line in lines if line.startswith("name") for word in line.split()[1:]]
    assert headers == [*COLUMNS.split()[1:-1], "factor_m", "factor_Sj", "factor_Sa"]
    assert max(map(len, lines[lines.index("") :])) <= 100


def test_csv_has_the_fixed_columns_and_every_digit():
    text = lhtools("analyze", RATES, "--format", "csv").stdout
    table = pd.read_csv(io.StringIO(text), converters={"lambda1": float})
    assert list(table) == [*COLUMNS.split(), "warning"]
    assert list(table["lambda1"]) == list(lh.analyze(RATES)["lambda1"])


def test_json_has_null_for_what_is_not_finite(file):
    run = lhtools("analyze", file("name,alpha,omega,Sj,Sa,m\nÜ,2,inf,.5,1,2\n"), "--format", "json")
    (row,) = json.loads(run.stdout, parse_constant=pytest.fail)
    assert (row["name"], row["R0"], row["alpha"]) == ("Ü", None, 2)
    assert "never die" in row["note"]


def test_bad_input_exits_2_with_the_message_that_python_raises(file):
    path = file("alpha,omega,Sj,Sa,m\n1,5,.5,6,2\n")
    with pytest.raises(lh.InputError) as error:
        lh.analyze(path)
    for command in ("analyze", "report"):
        run = lhtools(command, path, "--out", path.with_name("out"))
        assert (run.returncode, run.stdout, run.stderr) == (2, "", f"Error: {error.value}\n")
    assert os.listdir(path.parent) == [path.name]


def test_out_never_replaces_the_input(file):
    path = file(RATES.read_bytes())
    path.with_name("link.csv").symlink_to(path)
    assert (
        "is the input file" in lhtools("analyze", path, "--out", path.with_name("link.csv")).stderr
    )
    with path.open() as stream:
        assert lhtools("analyze", "-", "--out", path, stdin=stream).returncode == 2
    assert path.read_bytes() == RATES.read_bytes()


def test_a_failed_write_leaves_the_old_output(file):
    out = file("old", "out.csv")
    full = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))  # noqa: E731
    run = lhtools("analyze", RATES, "--out", out, preexec_fn=full)
    assert run.returncode == 2 and "cannot write" in run.stderr
    assert out.read_text() == "old" and os.listdir(out.parent) == ["out.csv"]


def test_analyze_imports_nothing_for_plots_or_notebooks():
    run = lhtools("analyze", RATES, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.split("|")[-1].strip().split(".")[0] for line in run.stderr.splitlines()}
    assert "pandas" in imported
    assert not imported & {"matplotlib", "IPython", "nbformat", "papermill", "scipy", "openpyxl"}
    assert not imported & {"polars", "python_calamine", "sympy"}


def test_lab_never_copies_over_a_users_edits(tmp_path):
    mine = tmp_path / "00_start_here.ipynb"
    mine.write_text("my edits")
    run = lhtools("lab", tmp_path, "--version")
    assert run.returncode == 0 and "the 1 already there" in run.stderr
    assert mine.read_text() == "my edits" and (tmp_path / "90_ledger.ipynb").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="no such file name")
def test_the_report_is_one_page_and_names_are_text(file, request):
    names = ["<script>alert(1)</script>", "$x^$ _", "シジュウカラ", "**b** {{7*7}}"]
    path = file(lh.datasets.table1().assign(name=names).to_csv(), 'it\'s "a"\n<b>.csv')
    out = path.with_name("report.html")
    assert lhtools("report", path, "--out", out).returncode == 0
    text = out.read_text("utf-8")
    assert "<script" not in text and "http" not in text.replace("base64", "").split("data:")[0]
    assert str(path.parent) not in text and "1.568" in text

    page, requests = request.getfixturevalue("page"), []
    page.on("request", lambda r: requests.append(r.url))
    page.goto(out.as_uri())
    assert all(url.startswith(("file:", "data:")) for url in requests)
    shown = page.inner_text("body")
    assert all(name in shown for name in [*names, "Inputs and methods"])
    assert page.evaluate("document.images[0].naturalWidth") > 500


@pytest.mark.parametrize("arguments", [["analyze", "--help"], ["analyze", RATES]])
def test_a_console_without_greek_letters_is_no_error(arguments):
    run = lhtools(*arguments, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, encoding="latin-1")
    assert run.returncode == 0 and "lambda" in run.stdout


def test_the_released_helpers_are_in_api_however_it_is_first_imported():
    program = "from lhtools import api; api.read, api.tell, api.analyze, api.projection_table"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
