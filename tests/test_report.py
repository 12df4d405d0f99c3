"""The report's words and order, and the commands for comparisons and projections."""

import html
import io
import re
from datetime import date
from html.parser import HTMLParser

import matplotlib
import pandas as pd
import pytest
from click.testing import CliRunner
from scipy import stats

import lhtools as lh
from lhtools import cli
from tests.commands import CASES

EXAMPLES = sorted(lh.datasets.example("rates.csv").parent.glob("*.csv"))
TURTLE, MAKO = map(lh.datasets.example, ("stage_table.csv", "field_units.csv"))
QUESTIONS = CASES / "questions"


def run(*arguments):
    result = CliRunner().invoke(cli.commands, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def live_parts(page):
    """Whatever in a page could run, or fetch from elsewhere."""
    found = []

    class Parser(HTMLParser):
        def handle_starttag(self, tag, attributes):
            found.extend([tag] if tag in ("script", "iframe", "link", "object", "embed") else [])
            for name, value in attributes:
                if name.startswith("on") or (
                    name in ("src", "href") and not value.startswith("data:image/png")
                ):
                    found.append(name)

    Parser().feed(page)
    return found


def test_a_name_cannot_put_a_script_in_the_page(report, file):
    name = "<script>x</script><img src=y onerror=z>"
    assert live_parts(name) == ["script", "src", "onerror"]
    stages = f"name,stage,duration,survival,m\n{name},{name},2,.5,0\n{name},b,,.8,1\n"
    assert name in report(file(stages), "--title", name, "--plan", name, "fertility=2")


@pytest.fixture
def report(tmp_path):
    def make(*arguments):
        run("report", *arguments, "--out", tmp_path / "report.html")
        page = re.sub(r'src="data:[^"]*"', "", (tmp_path / "report.html").read_text("utf-8"))
        assert not re.search(r"\de[-+]\d|\bnan\b|</h2>\s*<h2>", page) and not live_parts(page)
        return html.unescape(page)

    return make


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_every_example_opens_with_its_answer(report, path):
    page = report(path, "--change", "fertility=0.9")
    assert re.findall("<h2>(.*)</h2>", page)[0] == "The answer"
    assert page.count("<img") >= 3 * len(lh.analyze(path))
    answer = page.split("<h2>")[1]
    results = lh.analyze(path, change="fertility=0.9", census="pre")
    for largest in results[["E_Sj", "E_Sa"]].max(axis=1):
        assert f"raises λ₁ by about {largest:.2f} %" in answer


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


def test_the_report_takes_every_option_of_analyze_and_project():
    assert {p.name for p in cli.analyze.params + cli.project.params} <= {
        p.name for p in cli.report.params
    }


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


def test_the_remedies_run_from_the_smallest_up_under_both_censuses(report):
    answer = report(QUESTIONS / "turtle_matrix.csv").split("<h2>")[1]
    assert "If counted after breeding" in answer and "If counted before breeding" in answer
    rows = re.findall(
        r"<tr><td[^>]*>([^<]*)</td><td[^>]*>\+([\d.]+) %</td><td[^>]*>\+([\d.]+)", answer
    )
    assert (rows[0][0], rows[-1][:2]) == ("juvenile survival", ("fertility", "119.9"))
    sizes = [min(map(float, row[1:])) for row in rows]
    assert sizes == sorted(sizes) and len(rows) > 3


def test_plans_stand_side_by_side_in_a_page_that_can_be_checked(report):
    plans = ["--plan", "cull", "survival:2-=0.9", "--plan", "vaccine", "fertility=0.4"]
    page = report(
        QUESTIONS / "herd.csv",
        *plans,
        "--start",
        "Females counted",
        "--years",
        10,
        "--title",
        "Horses",
    )
    assert "<h1>Horses</h1>" in page and f"{date.today():%B %Y}" in page
    assert "Under “vaccine” it grows by 3.3 %" in page and "276 females become" in page
    assert "<td>0.7905</td><td>0.95</td><td>0.15</td>" in page  # the rates at age 2
    assert all(
        caption.startswith(("herd.", "1 herd")) for caption in re.findall("<figcaption>(.*)", page)
    )


def test_a_harvest_on_top_of_a_plan_says_so(report):
    page = report(MAKO, "--change", "fertility=0.9", "--target-lambda", 1, "--ages", "1-6")
    assert "on top of the plan, ages 1-6 can bear a harvest" in page


def test_two_populations_get_their_comparison(report):
    page = report(CASES / "files/two_sheets.xlsx", "--sheet", "all")
    assert "Why the two differ" in page and "a difference of -0.2797" in page


def test_a_warning_stands_beside_the_answer(report):
    answer = report(QUESTIONS / "uncertain_survival.csv", "--threshold", 50).split("<h2>")[1]
    assert "Warning: Sa_sd went unused" in answer


def test_only_a_report_is_overwritten(report, file, tmp_path):
    assert report(MAKO, "--title", "One") and report(TURTLE)
    mine = file("<p>mine</p>", "report.html")
    with pytest.raises(lh.InputError, match="is no report"):
        report(MAKO)
    assert mine.read_text() == "<p>mine</p>"


def test_a_users_setting_for_latex_is_overruled(report, monkeypatch):
    monkeypatch.setitem(matplotlib.rcParams, "text.usetex", True)
    assert "<img" in report(MAKO)


@pytest.mark.parametrize("target", [[], ["--target-lambda", 1, "--ages", "9-"]])
def test_a_remedy_carries_its_interval_when_the_rates_are_drawn(report, target):
    path = QUESTIONS / "uncertain_survival.csv"
    # Only Sa is drawn, so each draw needs the factor that takes it to the one steady Sa.
    steady = 0.93 * lh.analyze(path, target_lambda=1)["factor_Sa"][0]
    size = 0.93 * 0.07 / 0.025**2 - 1
    expected = 100 * (steady / stats.beta(0.93 * size, 0.07 * size).ppf([0.975, 0.025]) - 1)
    options = [path, "--draws", 10_000, *target]
    for text in (report(*options), run("analyze", *options)):
        for rate in ["adult survival", "the survival of ages 9 and over"][: 2 if target else 1]:
            ends = re.search(rf"(\S+) % to (\S+) % for {rate}", text.replace("−", "-")).groups()
            assert list(map(float, ends)) == pytest.approx(expected, abs=0.4)
    assert "interval of the change" not in report(path, *target)
