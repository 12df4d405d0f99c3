"""What the user has set survives a download, a report, and the settling of a warning."""

import re

import ipywidgets as widgets
import pytest

import lhtools as lh
from lhtools.explorer import Explorer
from tests.commands import CASES
from tests.explorer.driving import DEER, HERD, text_of, upload
from tests.report.reading import parse

RESULTS = ["lambda1", "E_m", "E_Sj", "E_Sa"]
TURTLE = CASES / "questions/turtle_matrix.csv"


def assert_reads_back(view, file, **settings):
    assert not view.message.value
    row = lh.analyze(file(view.csv), quiet=True, **settings).iloc[0]
    on_screen = [view.now.main.numbers[name] for name in RESULTS]
    assert row[RESULTS].tolist() == pytest.approx(on_screen, rel=1e-9, abs=1e-12, nan_ok=True)
    return row


def test_the_loggerhead_with_an_edited_rate_and_a_multiplier(file):
    view = Explorer("row 87")
    view.dials["sa"].box.value, view.ages.value, view.factor.box.value = "0.9", "8-21", "1.1"
    row = assert_reads_back(view, file)
    assert row["lambda1"] == pytest.approx(1.022, abs=5e-4) and row["name"] == view.start.name
    assert not row["warning"] and "as a life table" in view.numbers.value


@pytest.mark.parametrize("ages", ["", "1-2", "adults"])
@pytest.mark.parametrize("alpha_and_omega", ["3,9", "2.5,9", "2.3,inf", "3,inf", "0.5,4.2"])
def test_constant_rates_of_any_ages_read_back(view, file, alpha_and_omega, ages):
    upload(view, "rates.csv", f"alpha,omega,S1,Sj,Sa,m\n{alpha_and_omega},.4,.6,.8,1\n".encode())
    view.ages.value, view.factor.box.value = ages, "0.9"
    assert_reads_back(view, file)
    assert ("as constant rates" in view.numbers.value) == (ages == "")


def test_every_kind_in_the_list_reads_back(view, file):
    for label in [label for label in view.picker.entries if "(row " not in label]:
        view.picker.choose(label)
        settings = {"census": "post"} if view.start.population.is_matrix else {}
        view.census.value = settings.get("census", "")
        last = list(view.dials.values())[-1]
        last.box.value = str(0.9 * last.number)
        assert_reads_back(view, file, **settings)


@pytest.mark.parametrize("step", ["", "--step 1/12"])
def test_a_table_in_months_reads_back(view, file, step):
    upload(view, "months.csv", (CASES / "questions/cmp_months.csv").read_bytes())
    view.picker.options.value = step
    view.dials["fertility"].box.value = "0.5"
    assert_reads_back(view, file)


@pytest.mark.parametrize("census", ["pre", "post"])
def test_the_link_names_the_settings_that_a_matrix_cannot_hold(view, file, census):
    upload(view, "turtle.csv", TURTLE.read_bytes())
    assert "cannot hold" not in view.numbers.value
    view.census.value, view.females.value = census, "500"
    view.dials["large juveniles"].box.value = "1.2"
    assert f"cannot hold “Census: {census}-breeding”" in view.numbers.value
    assert "today’s counts" in view.numbers.value
    first_adult = re.search("“First adult age or class: (.)”", view.numbers.value)
    assert_reads_back(view, file, census=census, first_adult=first_adult and first_adult[1])


@pytest.mark.parametrize("multiplier", ["1", "1.1"])
def test_the_report_has_the_screens_baseline_and_required_changes(multiplier):
    view = Explorer("row 87")
    view.dials["sa"].box.value, view.females.value = "0.9", "500"
    view.ages.value, view.factor.box.value = "8-21", multiplier
    view.report.button.click()
    report = parse(view.report.page)
    plans = report.rows(".plans")
    assert plans["No change"][1] == "186"
    (changed,) = (cells[1] for name, cells in plans.items() if name.startswith("With the plan"))
    assert f"With your change: from 500 to {changed} females" in view.projection.value
    on_screen = parse(view.required.value.replace("\n", "")).rows("table")
    in_report = report.table("Rate")
    assert str(in_report).casefold() == str(on_screen).casefold()


def test_settling_a_warning_keeps_the_settings_and_another_upload_does_not(view):
    content = b",egg,young,adult\negg,.3,0,4\nyoung,.2,.5,0\nadult,0,.2,.8\n"
    upload(view, "matrix.csv", content)
    view.census.value, view.target.box.value = "post", "1.05"
    view.dials["adult"].box.value, view.females.value = "1.1", "40"
    growth = view.now.main.numbers["lambda1"]
    view.picker.reading.suggestion_buttons.children[0].click()
    assert "entry (1, 1)" not in view.warnings.value.casefold()
    view.picker.options.value += " --sheet 1"  # a refusal on the way loses nothing either
    view.picker.options.value = "--first-entry survival"
    kept = view.census.value, view.target.number, view.dials["adult"].number, view.females.value
    assert kept == ("post", 1.05, 1.1, "40") and view.now.main.numbers["lambda1"] == growth
    upload(view, "matrix.csv", content)
    assert (view.census.value, view.dials["adult"].number, view.upload.value) == ("", 1, ())


def visible_controls(widget):
    """Return the controls that the user can reach, including those in a fold."""
    if widget.layout.display == "none" and "lh-fold-content" not in widget._dom_classes:
        return []
    if isinstance(widget, widgets.Box):
        return [control for child in widget.children for control in visible_controls(child)]
    return [widget] if getattr(widget, "description", "") else []


def follow_first_instruction(view):
    """Do what the first warning or message says, and return its words if it names a control."""
    words = parse(view.message.value or view.warnings.value).texts(".lh-notice-text")
    for text in words:
        if named := re.search(r"(?:set|with|:) “([^”:]+)(?:: ([^”]+))?”", text):
            controls = [c for c in visible_controls(view) if c.description.startswith(named[1])]
            assert controls, text
            if isinstance(controls[0], widgets.Dropdown):
                controls[0].label = named[2]
            else:
                controls[0].value = named[2] or ("0.6" if "survival" in named[1] else "2")
            return text
    return ""


@pytest.mark.parametrize(
    "name", ["questions/turtle_matrix.csv", "questions/small_pre.csv", "assumptions/blank_s1.csv"]
)
def test_each_warning_can_be_followed_from_its_own_words(view, name):
    upload(view, "data.csv", (CASES / name).read_bytes())
    view.picker.choose([label for label in view.picker.entries if "data.csv" in label][-1])
    if view.start.population.is_matrix:
        view.factor.box.value = "1.05"
    followed = []
    while text := follow_first_instruction(view):
        assert text not in followed and "not known" not in text and "option" not in text
        followed.append(text)
    assert followed and not view.message.value


def test_first_year_survival_settles_the_warning_on_a_pre_breeding_matrix(view):
    upload(view, "turtle.csv", TURTLE.read_bytes())
    view.census.value, view.factor.box.value = "pre", "1.1"
    assert "with “First-year survival”" in view.warnings.value
    follow_first_instruction(view)
    assert "first-year" not in view.warnings.value and view.first_year_survival.value == "0.6"
    view.first_year_survival.value = "0.95"
    assert "above 1" in view.message.value


def test_a_column_chosen_as_daughters_is_not_doubted_again(view):
    upload(view, "deer.csv", DEER.read_bytes().replace(b"Female calves", b"Calves"))
    columns = view.picker.reading.columns
    columns.lists["mx"].value = "Calves per hind"
    view.counts.value = "Hinds counted"
    assert "No warnings" in view.warnings.value and view.picker.reading.box.toggle.value
    daughters = view.now.main.numbers["R0"]
    columns.fertility_measure.label = "young of both sexes per litter"
    assert view.now.main.numbers["R0"] == pytest.approx(daughters / 2)


def test_the_screen_explains_an_idle_slider_an_empty_search_and_a_shared_name(view):
    assert view.dials["sj"].slider.disabled and "First-year survival" in view.warnings.value
    view.dials["alpha"].box.value = "2"
    assert not view.dials["sj"].slider.disabled and "no effect" not in view.warnings.value
    view.search.value = "unicorn"
    assert "No population matches “unicorn”" in text_of(view.picker.no_match)
    view.search.value = "row 87"
    view.chooser.index = 0
    assert "(row 87)" in view.answer.value and not view.picker.no_match.value
    upload(view, "herd.csv", HERD.read_bytes())
    assert "lh-row" not in view.answer.value
