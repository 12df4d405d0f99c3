"""What the report says, and in which order."""

import re
import shlex
from datetime import date

import pandas as pd
import pytest
from scipy import stats

import lhtools as lh
from tests.commands import CASES
from tests.report.reading import (
    ALBATROSS,
    DEER,
    EXAMPLES,
    HERD,
    LONG_NAMES,
    LONG_PLANS,
    MAKO,
    QUESTIONS,
    SEABIRD_THREE_PLANS,
    SEABIRD_TWO_PLANS,
    TURTLE,
    run,
)

MOST_WORDS_BEFORE_THE_TABLE = 80


def words_before_the_table(body):
    return len(body.text[: body.text.index(body.texts("table")[0])].split())


def numbers_in(text):
    return [float(number) for number in re.findall(r"-?\d+\.?\d*", text.replace("−", "-"))]


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_every_example_opens_with_its_answer(report, path):
    body = report(path, "--change", "fertility=0.9")
    results = lh.analyze(path, change="fertility=0.9", census="pre")
    opening = body.all("section")[0]
    assert len(body.all(".verdict")) == 1 and opening.text.startswith(body.texts(".verdict")[0])
    assert words_before_the_table(body) <= MOST_WORDS_BEFORE_THE_TABLE
    assert len(body.all("img")) >= 3 * len(results)
    for lambda1 in results["lambda1"]:
        assert f"{100 * (lambda1 - 1):+.1f} %".replace("-", "−") in opening.texts("table")[0]
    for largest in results[["E_Sj", "E_Sa"]].max(axis=1):
        assert f"raises λ₁ by about {largest:.2f} %" in body.text


def test_the_opening_weighs_turbines_against_rat_eradication(report):
    body = report(*SEABIRD_THREE_PLANS)
    assert body.texts(".verdict") == [
        "With no change, the population may grow or decline. In the long run it would be about "
        "as likely to decline as to grow under “rat eradication”, probably decline under "
        "“turbines and rat eradication”, and decline under “turbines”."
    ]
    chances = [cells[1] for cells in body.rows(".plans").values()]
    assert chances[0] == "Chance of decline"
    assert f"The chance that it declines is {chances[1]} with no change and from" in body.text
    assert words_before_the_table(body) <= MOST_WORDS_BEFORE_THE_TABLE
    order = [element.tag for element in body.all(".verdict", "table", "figure", "h2")]
    assert order[:5] == ["p", "table", "figure", "h2", "table"]
    assert body.texts("h2") == [
        "Required changes",
        "Elasticities",
        "Life history",
        "Inputs and methods",
    ]
    header, *rows = body.rows(".plans").values()
    assert header[:5] == [
        "Long-term change per year",
        "Chance of decline",
        "Females in year 20",
        "Chance of ending above no change",
        "Risk of falling below 200",
    ]
    assert [row[0][:6] for row in rows] == ["−1.8 %", "−2.9 %", "−0.2 %", "−1.3 %"]
    for cell in (cell for row in rows for cell in (row[0], row[2])):
        value, low, high = numbers_in(cell)
        assert low < value < high
    unchanged, turbines, eradication, both = (numbers_in(row[4])[0] for row in rows)
    assert eradication < both < unchanged < turbines
    # The intervals overlap, but in any one run more deaths do harm and more births do good.
    assert [row[3] for row in rows[:3]] == ["–", "0 %", "100 %"]


def test_a_plan_whose_gain_comes_too_late_for_the_projection_is_named(report):
    changes = ("--change", "survival:adults=0.973", "--change", "fertility=1.9")
    body = report(ALBATROSS, *changes, "--start", 400, "--count", "adults", "--years", 10)
    unchanged, planned = list(body.rows(".plans").values())[1:]
    assert numbers_in(planned[0]) > numbers_in(unchanged[0])
    assert numbers_in(planned[1]) < numbers_in(unchanged[1])
    assert "year 10 has fewer adults under the plan than with no change" in body.text
    assert planned[2].endswith(f" {400 * 0.93 * (1 - 0.973):.0f} in year 1")
    assert "a fixed number does more harm if numbers fall" in body.text


def test_a_target_without_a_plan_is_answered_first_and_names_the_adults(report, file):
    body = report(file(DEER), "--target-lambda", 1, "--start", 200, "--first-adult", 4)
    assert "females in the first year" in body.texts("table")[0]
    assert body.texts(".footnote")[0].startswith("Adults are aged 4 and over. A harvest is")


def test_the_closing_command_repeats_the_report(report, monkeypatch):
    deer = lh.datasets.example("deer.xlsx")
    reading = ("--column", "mx=Female calves per hind", "--sheet", 1, "--blank-is-zero")
    body = report(deer, *reading, "--start", "Hinds counted", "--target-lambda", 1)
    monkeypatch.chdir(deer.parent)
    assert report(*shlex.split(body.texts(".command")[0])[2:]).text == body.text


def test_numbers_that_rise_in_a_long_term_decline_are_explained(report):
    body = report(*SEABIRD_TWO_PLANS)
    change, _, females, *_ = list(body.rows(".plans").values())[-1]
    assert numbers_in(change)[0] < 0 and numbers_in(females)[0] > 400
    assert "while the age structure adjusts" in body.text
    assert "age structure adjusts" not in report(TURTLE, "--change", "fertility=0.9").text


def test_a_decline_gets_its_required_change_and_the_reading_comes_last(report):
    body = report(TURTLE)
    assert "falls by 4.8 % a year" in body.texts(".verdict")[0]
    assert "Juvenile survival has the largest elasticity" in body.text
    assert "To stop the decline" in body.text
    assert list(body.table("Rate").items())[1] == ("Juvenile survival", ["+6.2 %"])
    closing = body.all("section")[-1]
    assert "How the file was read" in closing.texts("h3") and not closing.all("img")


def test_an_assumption_comes_before_the_detail(report):
    text = report(MAKO, "--target-lambda", 1, "--ages", "1-6").text
    assert text.index("12.3 % a year") < text.index("assumed to be daughters")
    assert text.index("assumed to be daughters") < text.index("Elasticities")


@pytest.mark.parametrize("content", ["alpha,Sa\n5,.9\n", "alpha,Abar\n5,9\n"])
def test_minimal_data_give_elasticities_but_no_trend(report, file, content):
    body = report(file(content))
    assert body.texts(".verdict") == ["The trend is not known."]
    assert "has the largest elasticity" in body.text and "row 2" not in body.text
    assert not any("λ₁" in quantity for quantity in body.table("Quantity"))


def test_intervals_tiny_numbers_and_bad_rows(report, file):
    rows = (
        "name,alpha,omega,Sj,Sa,m,Sa_sd\na,20,21,.3,.5,.1,.1\nb,2,1,.5,.5,1,0\nc,2.5,9,.5,.7,1,.1\n"
    )
    body = report(file(rows), "--draws", 200, "--skip-invalid")
    assert "95 % interval" in body.text and "almost 0" in body.text
    assert "There is no result for b: row 3" in body.texts(".warning")[0]
    change, low, high, _ = numbers_in(body.table("Population")["c"][0])
    assert low < change == -12.5 < high


def test_bad_rows_among_many_are_counted_beside_the_verdict(report, file):
    rows = "name,alpha,omega,Sj,Sa,m\nbad,2,1,.5,.5,1\n" + "good,2,9,.5,.7,1\n" * 7
    body = report(file(rows), "--skip-invalid")
    assert "no result for 1 of the 8 populations" in body.texts(".warning")[0]
    assert "bad: row 2" in body.texts("section")[-1]


def test_many_populations_get_the_triangle_and_a_table(report, file):
    table = lh.datasets.appendix1()
    body = report(file(table.drop(columns="scientific_name").to_csv(index=False)))
    assert len(body.all("img")) == 1 and len(body.all("tr")) == 241
    assert f"{(lh.analyze(table)['lambda1'] < 0.9995).sum()} decline" in body.texts(".verdict")[0]
    assert body.texts(".table")[0].startswith("λ₁: population growth rate")


def test_a_table_in_months_is_not_reported_in_years(report, file):
    path = file("age (months),lx,mx\n0,1,0\n1,.8,0\n2,.605,2\n")  # λ₁² = 1.21
    assert "grows by 10.0 % a month" in report(path).text
    in_years = report(path, "--step", 1 / 12)
    assert f"grows by {100 * (1.1**12 - 1):.1f} % a year" in in_years.text
    assert "Ages are in months" in in_years.texts("section")[-1]
    projected = report(path, "--years", 5)
    assert "Females in month 5" in projected.text and "called year" not in projected.text


def test_a_stage_matrix_with_no_census_gets_both_answers(report, file):
    text = report(file("0,0,.1,.3\n.9,.5,0,0\n0,.3,.6,0\n0,0,.2,.8\n")).text
    assert "With a post-breeding census" in text and "With a pre-breeding census" in text


def test_the_required_changes_run_from_the_smallest_up_under_both_censuses(report):
    table = report(QUESTIONS / "turtle_matrix.csv").table("Rate")
    assert table.pop("Rate") == ["Post-breeding census", "Pre-breeding census"]
    rows = [(rate, cells) for rate, cells in table.items() if cells[0].startswith("+")]
    assert (rows[0][0], rows[-1]) == ("Juvenile survival", ("Fertility", ["+119.9 %"] * 2))
    sizes = [min(numbers_in(" ".join(cells))) for _, cells in rows]
    assert sizes == sorted(sizes) and len(rows) > 3


def test_plans_stand_side_by_side_in_a_page_that_can_be_checked(report):
    plans = ["--plan", "cull", "survival:2-=0.9", "--plan", "vaccine", "fertility=0.4"]
    options = ["--start", "Females counted", "--years", 10, "--title", "Horses"]
    body = report(QUESTIONS / "herd.csv", *plans, *options)
    assert body.texts("h1") == ["Horses"] and f"{date.today():%B %Y}" in body.text
    assert body.rows(".plans")["vaccine Multiplies fertility by 0.4"][0] == "+3.3 %"
    assert "starts from 276 females" in body.text
    assert body.table("Age")["2"] == ["0.7905", "0.95", "0.15", "22"]
    captions = body.texts("figcaption")
    assert captions and all(caption.startswith("herd.") for caption in captions)


def test_a_harvest_in_addition_to_a_plan_says_so(report):
    body = report(MAKO, "--change", "fertility=0.9", "--target-lambda", 1, "--ages", "1-6")
    assert "To hold the population steady, in addition to the plan" in body.text
    assert body.table("Rate")["Survival of ages 1-6"][1].startswith("Harvest ")


def test_a_harvest_is_given_in_animals_with_intervals_and_is_not_called_fishing(report, file):
    options = [file(DEER), "--target-lambda", 1, "--draws", 500]
    body = report(*options, "--start", 500)
    harvest = body.table("Rate")["Adult survival"][1]
    assert re.fullmatch(
        r"Harvest 20.3 % \(\S+ % to \S+ %\) a year \(instantaneous rate F = 0.227, \S+ to \S+\): "
        r"55 \(\d+ to \d+\) females in the first year",
        harvest,
    )
    numbers = numbers_in(harvest)
    for value, low, high in (numbers[:3], numbers[3:6], numbers[6:]):
        assert low < value < high
    assert "fish" not in body.text.lower()
    assert "in the first year" not in report(*options).text


@pytest.mark.parametrize("plan", [["--change"], ["--plan", "cull"]])
def test_a_plan_that_makes_a_herd_steady_is_only_said_to_be_steady(report, file, plan):
    body = report(file(DEER), *plan, "survival:2-=0.7973", "--target-lambda", 1)
    assert "it would be steady" in body.texts(".verdict")[0]
    assert list(body.rows(".plans").values())[-1][0] == "Steady"
    assert not re.search(r"(?<!\d)0\.0 %", body.text) and "in addition to" not in body.text


def test_two_populations_get_their_comparison(report):
    body = report(CASES / "files/two_sheets.xlsx", "--sheet", "all")
    assert "Why the two populations differ" in body.texts("h2")
    assert "changes by −0.2797" in body.text
    assert body.text.count("14.5 %") == 1


def test_populations_in_different_units_of_time_each_name_their_own(report, tmp_path):
    with pd.ExcelWriter(tmp_path / "units.xlsx") as workbook:
        for sheet, age in (("voles", "age (months)"), ("deer", "age (years)")):
            table = pd.DataFrame({age: [0, 1, 2], "lx": [1, 0.8, 0.605], "mx": [0, 0, 2]})
            table.to_excel(workbook, sheet_name=sheet, index=False)
    overview = report(tmp_path / "units.xlsx", "--sheet", "all").table("Population")
    assert list(overview)[1:] == ["voles per month", "deer per year"]


def test_a_warning_stands_beside_the_verdict(report):
    body = report(QUESTIONS / "uncertain_survival.csv", "--threshold", 50)
    _, warning, *_ = body.texts(".verdict", ".warning", "table")
    assert warning.startswith("Warning: Sa_sd went unused")


@pytest.mark.parametrize("target", [[], ["--target-lambda", 1, "--ages", "9-"]])
def test_a_required_change_carries_its_interval_when_the_rates_are_drawn(report, target):
    path = QUESTIONS / "uncertain_survival.csv"
    # Only Sa is drawn, so each draw needs the multiplier that takes it to the one steady Sa.
    steady = 0.93 * lh.analyze(path, target_lambda=1)["factor_Sa"][0]
    size = 0.93 * 0.07 / 0.025**2 - 1
    expected = 100 * (steady / stats.beta(0.93 * size, 0.07 * size).ppf([0.975, 0.025]) - 1)
    options = [path, "--draws", 10_000, *target]
    table, printed = report(*options).table("Rate"), run("analyze", *options)
    rate = "adult survival (ages 9 and over)" if target else "adult survival"
    in_terminal = re.search(rf"^\s*{re.escape(rate)} +([-+−].*)", printed, re.MULTILINE)[1]
    for text in (table[rate.capitalize()][0], in_terminal):
        assert numbers_in(text)[1:3] == pytest.approx(expected, abs=0.6)
    assert len(table) == 4  # the header and three rates, of which none is repeated
    assert "interval" not in report(path, *target).text


def test_three_plans_get_small_panels_and_two_share_one(report):
    assert len(report(*SEABIRD_TWO_PLANS).all("figure")[0].all("img")) == 1
    chart = report(*SEABIRD_THREE_PLANS).all("figure")[0]
    titles = ["No change", "turbines", "rat eradication", "turbines and rat eradication"]
    assert chart.texts(".panel-title") == titles and len(chart.all("img")) == 4


def test_long_names_stay_in_the_keys_and_the_triangle_includes_no_change(report):
    body = report(*LONG_PLANS)
    assert words_before_the_table(body) <= MOST_WORDS_BEFORE_THE_TABLE
    projection, _, triangle, _ = body.all("figure")
    assert projection.texts("li")[:3] == ["No change", *LONG_NAMES]
    assert triangle.texts("li") == ["1 No change", f"2 {LONG_NAMES[0]}", f"3 {LONG_NAMES[1]}"]
    assert report(HERD, "--change", "fertility=0.9").all("figure")[2].texts("li") == [
        "1 No change",
        "2 With the plan",
    ]


@pytest.mark.parametrize("draws", [["--draws", 100], []])
def test_the_rates_used_are_in_the_units_that_the_user_gave(report, file, draws):
    path = file("name,alpha,omega,litter,cycle,Z,Z_sd\nMako,7,21,12.5,3,0.2193,0.01\n")
    rates = report(path, *draws).all("section")[-1].table("Quantity")
    assert rates["Litter size"][0] == "12.5" and rates["Interval between litters (years)"][0] == "3"
    assert rates["Instantaneous mortality (per year)"][0].startswith("0.2193")
    assert rates["Fertility, m (daughters per female per year)"] == ["", "2.08333"]


def test_a_stage_table_is_listed_by_stage_and_a_symbol_keeps_its_case(report):
    assert report(TURTLE).table("Stage")["small juveniles"] == ["7", "0.75", "0"]
    assert "m = 2.08333 daughters" in report(MAKO).text
