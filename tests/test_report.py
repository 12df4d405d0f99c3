"""The report's words and order, and the commands for comparisons and projections."""

import html
import io
import re

import pandas as pd
import pytest
from click.testing import CliRunner

import lhtools as lh
from lhtools import cli

EXAMPLES = sorted(lh.datasets.example("rates.csv").parent.glob("*.csv"))
TURTLE, MAKO = map(lh.datasets.example, ("stage_table.csv", "field_units.csv"))


def run(*arguments):
    result = CliRunner().invoke(cli.commands, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.fixture
def report(tmp_path):
    def make(*arguments):
        run("report", *arguments, "--out", tmp_path / "report.html")
        page = re.sub(r'src="data:[^"]*"', "", (tmp_path / "report.html").read_text("utf-8"))
        assert not re.search(r"\de[-+]\d|\bnan\b|</h2>\s*<h2>|<script|http", page)
        return html.unescape(page)

    return make


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_every_example_opens_with_its_answer(report, path):
    page = report(path, "--change", "fertility=0.9")
    assert re.findall("<h2>(.*)</h2>", page)[0] == "The answer"
    assert page.count("<img") >= 3 * len(lh.analyze(path)) and "most" in page


def test_a_decline_gets_its_remedy_and_the_reading_comes_after(report):
    page = report(TURTLE)
    assert "falls by 4.8 % a year" in page and "Juvenile survival matters most" in page
    assert "To stop the decline, raise juvenile survival by 6.2 %" in page
    assert page.index("How the file was read") > page.index("<img")


def test_an_assumption_comes_before_the_detail(report, file):
    page = report(MAKO, "--target-lambda", 1, "--ages", "1-6")
    assert page.index("12.3 % a year") < page.index("assumed daughters") < page.index("<img")
    assert "The trend is not known" in report(file("alpha,Sa\n5,.9\n"))


def test_intervals_tiny_numbers_and_bad_rows(report, file):
    rows = (
        "name,alpha,omega,Sj,Sa,m,Sa_sd\na,20,21,.3,.5,.1,.1\nb,2,1,.5,.5,1,0\nc,2.5,9,.5,.7,1,.1\n"
    )
    page = report(file(rows), "--draws", 200, "--skip-invalid")
    assert "95 % interval" in page and "almost 0" in page and "There is no answer" in page


def test_many_populations_get_the_triangle_and_a_table(report, file):
    table = lh.datasets.appendix1()
    page = report(file(table.drop(columns="scientific_name").to_csv(index=False)))
    assert page.count("<img") == 1 and page.count("<tr>") == 241
    assert f"{(lh.analyze(table)['lambda1'] < 0.9995).sum()} decline" in page


def test_the_report_takes_every_option_of_analyze():
    assert {p.name for p in cli.analyze.params} <= {p.name for p in cli.report.params}


def test_compare_and_project_as_commands():
    table = pd.read_csv(io.StringIO(run("compare", MAKO, TURTLE, "--format", "csv")))
    gap = lh.analyze(TURTLE)["lambda1"][0] - lh.analyze(MAKO)["lambda1"][0]
    assert list(table) == ["rate", "contribution"] and table["contribution"].sum() == pytest.approx(
        gap
    )
    assert "a difference of -0.1293" in run("compare", MAKO, TURTLE)
    assert re.search(r"\n1 +108.1 +97.29\n", run("project", MAKO, "--change", "survival=0.9"))


def test_a_start_with_a_thousands_mark_is_not_taken_for_a_list():
    result = CliRunner().invoke(cli.commands, ["project", str(MAKO), "--start", "1,000"])
    assert result.exit_code == 2 and "write 1000" in result.output


def test_a_table_in_months_is_not_reported_in_years(report, file):
    path = file("age (months),lx,mx\n0,1,0\n1,.8,0\n2,.605,2\n")  # λ₁² = 1.21
    assert "grows by 10.0 % a month" in report(path)
    assert f"grows by {100 * (1.1**12 - 1):.1f} % a year" in report(path, "--step", 1 / 12)


def test_a_stage_matrix_with_no_census_gets_both_answers(report, file):
    page = report(file("0,0,.1,.3\n.9,.5,0,0\n0,.3,.6,0\n0,0,.2,.8\n"))
    assert "If it was just after breeding" in page and "If it was just before breeding" in page
