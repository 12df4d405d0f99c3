"""The explorer's widgets, driven from Python without a browser."""

import base64
import io
import re

import ipywidgets as widgets
import numpy as np
import pandas as pd
import pytest

import lhtools as lh
from lhtools import plots
from lhtools.explorer import Explorer, FigureWidget, RatesView
from tests.commands import CASES
from tests.explorer.driving import DEER, HERD, slide, text_of, upload


def test_a_slider_moves_the_numbers_and_the_picture_and_reset_undoes_it(view):
    picture, numbers = view.canvas.image.value, view.numbers.value
    assert "1.5924" in numbers
    slide(view.dials["sa"], 0.9)
    growth = lh.VitalRates(alpha=1, omega=5, sj=0.5, sa=0.9, m=2).solve().lambda1
    assert f"{growth:.4f}" in view.numbers.value and "1.5924" in view.numbers.value
    assert view.canvas.image.value != picture and view.dials["sa"].box.value == "0.9"
    view.reset.click()
    assert (view.canvas.image.value, view.numbers.value) == (picture, numbers)
    view.biased.value = True
    assert view.canvas.image.value != picture


def test_a_typed_value_may_lie_beyond_the_slider(view):
    view.dials["omega"].box.value = "∞"
    assert view.rates.omega == np.inf and "1.6000" in view.numbers.value  # S₁·m + Sa


@pytest.mark.parametrize(
    ("dial", "text", "message"),
    [("alpha", "9", "omega = 5"), ("sa", "1.2", "between 0 and 1"), ("m", "<b>", "&lt;b&gt;")],
)
def test_an_impossible_setting_shows_a_message_and_the_explorer_goes_on(view, dial, text, message):
    view.dials[dial].box.value = text
    assert message in view.message.value and "1.5924" in view.numbers.value
    view.dials[dial].box.value = "1"
    assert view.message.value == "" and getattr(view.rates, dial) == 1


def test_the_target_gives_the_change_each_rate_needs(view):
    assert f"−{100 * (1 - 1 / 2.3056):.1f} %" in text_of(view.required)
    view.target.box.value = "3"
    assert "above 1" in view.required.value


def test_search_narrows_the_list_and_choosing_starts_afresh(view):
    assert len(view.chooser.options) == 250
    view.search.value = "orcinus"
    assert len(view.chooser.options) == 3 and view.start.name.startswith("Model")
    view.chooser.value = "Killer whale (row 161)"
    assert "1.032" in view.numbers.value and view.start.group == "mammal"
    view.search.value = "row 8"
    assert view.chooser.options == ("Spot-tail shark (row 8)",)


def test_the_download_reads_back_to_the_same_numbers(view, file):
    view.chooser.value = "Blue shark (row 22)"
    slide(view.dials["m"], 3.2)
    content = base64.b64decode(re.search(r'base64,([^"]+)', view.numbers.value)[1])
    expected = lh.analyze(view.rates).assign(name="Blue shark")
    pd.testing.assert_frame_equal(
        lh.analyze(file(content)), expected, rtol=1e-12, atol=0, check_dtype=False
    )
    saved = pd.read_csv(io.BytesIO(content), float_precision="round_trip")
    assert lh.VitalRates.from_table(saved.iloc[0]) == view.rates  # text, so no digit may be lost
    assert view.rates.sa == pytest.approx(0.01 ** (1 / 16), rel=1e-14)


def test_uploads(view):
    upload(view, "mine.csv", b"name,alpha,omega,Sj,Sa,m\n<i>x,2,10,.7,.95,2\n")
    assert "1.5681" in view.numbers.value and "&lt;i&gt;x" in view.answer.value
    path = lh.datasets.example("life_tables_long.csv")
    upload(view, "tables.csv", path.read_bytes())
    for label, growth in zip(view.chooser.options, lh.analyze(path)["lambda1"], strict=False):
        view.chooser.value = label
        assert view.rates.solve().lambda1 == pytest.approx(growth)
    upload(view, "bad.csv", b"alpha,omega,Sj,Sa,m\n2,1,.7,.95,2\n")
    assert "bad.csv: row 2" in view.file_note.value
    upload(view, "huge.csv", b"0" * 21 * 2**20)
    assert "takes 20 MB" in view.file_note.value


def test_an_upload_takes_the_reading_options_that_its_message_names(view):
    upload(view, "sheet.csv", (CASES / "files/parameters_beside.csv").read_bytes())
    view.picker.reading.suggestion_buttons.children[0].click()
    assert view.picker.options.value.startswith("--range")
    assert "0.9573" in view.numbers.value
    view.picker.options.value = "--rnage A1"
    assert "No such option" in view.file_note.value


def test_a_refused_upload_withdraws_the_previous_answer(view):
    upload(view, "deer.csv", DEER.read_bytes())
    assert "deer.csv" in view.answer.value and "Model species" not in view.answer.value
    assert view.numbers.value == view.required.value == view.projection.value == ""
    assert view.chooser.value is None
    view.chooser.value = "Killer whale (row 161)"
    assert "1.032" in view.numbers.value


def test_columns_chosen_from_the_lists_give_what_the_command_gives(view, file):
    content = DEER.read_text().replace("Age,", "Winters,").replace("Annual survival", "Lived")
    upload(view, "deer.csv", content.encode())
    lists = view.picker.reading.columns.lists
    columns = {"age": "Winters", "px": "Lived", "mx": "Female calves per hind"}
    lists["start"].value = "Hinds counted"
    for role, header in zip(("age", "lx", "mx"), columns.values(), strict=True):
        assert "cannot be read" in view.answer.value
        lists[role].value = header
    assert "Say what the survival column contains" in view.answer.value
    view.picker.reading.columns.survival_measure.value = "px"
    expected = lh.project(file(content), columns=columns, start="Hinds counted")["females"]
    assert view.now.projection.table["females"].to_numpy() == pytest.approx(expected.to_numpy())
    assert view.counts.value == "Hinds counted"

    upload(view, "herd.csv", HERD.read_bytes())  # none of those choices applies to the next file
    assert "grows by 16" in view.answer.value and view.counts.value == ""


def test_the_headers_of_a_workbook_are_offered_too(view):
    workbook = io.BytesIO()
    pd.read_csv(DEER).to_excel(workbook, index=False, startrow=2)
    upload(view, "deer.xlsx", workbook.getvalue())
    view.picker.reading.columns.lists["mx"].value = "Female calves per hind"
    expected = lh.analyze(DEER, columns={"mx": "Female calves per hind"})["lambda1"][0]
    assert view.now.main.numbers["lambda1"] == pytest.approx(expected)


def test_choosing_the_counts_keeps_the_other_settings(view):
    upload(view, "herd.csv", HERD.read_bytes())
    slide(view.dials["fertility"], 0.4)
    assert "in the first year" not in view.required.value
    assert [header for _, header in view.counts.options] == ["", "Females counted"]
    view.counts.value = "Females counted"
    assert "in the first year" in view.required.value
    assert view.now.main.numbers["lambda1"] == pytest.approx(1.032871, abs=1e-6)


def test_a_warning_names_the_control_that_settles_it(view):
    upload(view, "late.csv", (CASES / "advice/late_maturity_matrix.csv").read_bytes())
    setting = re.search(f"“{view.first_adult.description}: ([^”]+)”", view.warnings.value)
    view.first_adult.value = setting[1]
    assert "adulthood" not in view.warnings.value and view.message.value == ""


def test_a_warning_about_the_file_is_settled_by_its_suggestion(view):
    upload(view, "cohort.csv", (CASES / "files/total_births.csv").read_bytes())
    misread = view.now.main.numbers["R0"]
    number = re.search(r"suggestion (\d) under “How the file is read”", view.warnings.value)[1]
    view.picker.reading.suggestion_buttons.children[int(number) - 1].click()
    assert "How the file is read" not in view.warnings.value
    assert view.now.main.numbers["R0"] < misread / 10


def test_a_second_suggestion_replaces_the_first(view):
    upload(view, "two.xlsx", (CASES / "files/two_sheets.xlsx").read_bytes())
    north, south, _ = view.picker.reading.suggestion_buttons.children
    north.click()
    south.click()
    assert view.picker.options.value == "--sheet south" and view.numbers.value


def test_no_flag_is_shown_outside_the_box_for_reading_a_file(view):
    paths = sorted(CASES.glob("*/*.csv"))
    assert len(paths) > 20
    for path in paths:
        upload(view, path.name, path.read_bytes())
        displays = [part for part in vars(view).values() if isinstance(part, widgets.HTML)]
        for display in set(displays) - {view.file_note}:
            assert not re.search(r"--[a-z]", display.value), path.name


def test_a_life_table_is_worked_on_as_it_is(view):
    upload(view, "herd.csv", HERD.read_bytes())
    assert list(view.dials) == ["fertility", "juveniles", "adults"]
    slide(view.dials["fertility"], 0.4)
    view.females.value, view.years.box.value = "Females counted", "10"
    assert view.now.main.numbers["lambda1"] == pytest.approx(1.032871, abs=1e-6)
    assert "With your change, the population grows by 3.3 %" in text_of(view.answer)
    last = lh.project(HERD, 10, start="Females counted", change="fertility=0.4").iloc[-1]
    assert f"No change: from 276 to {last['females']:,.0f} females" in view.projection.value
    assert f"your change: from 276 to {last['females_plan']:,.0f} females" in view.projection.value


def test_a_rate_on_a_dial_gives_the_future_of_the_same_plan(view):
    view.dials["m"].box.value = "1"
    plan = lh.project(view.start.rates, change="fertility=0.5")["females_plan"]
    assert view.now.projection.table["females"].to_numpy() == pytest.approx(plan.to_numpy())


def test_reset_resets_everything_and_the_report_states_every_change(view):
    first = view.answer.value, view.numbers.value, view.image.value
    view.dials["sa"].box.value, view.ages.value, view.factor.box.value = "0.7", "2-", "0.9"
    view.target.box.value, view.females.value, view.first_adult.value = "1.1", "50", "2"
    view.biased.value, view.years.box.value = True, "10"
    view.report.button.click()
    for said in [
        "Adult survival was changed from 0.6 to 0.7",
        "ages 2 and over by 0.9",
        "λ₁ = 1.1",
        "50 females",
        "begin at 2",
    ]:
        assert said in view.report.page
    view.reset.click()
    assert (view.answer.value, view.numbers.value, view.image.value) == first


def test_the_report_lists_the_inputs_and_gives_an_edited_rate_as_the_plan(view):
    upload(view, "mako.csv", b"name,alpha,omega,litter,cycle,Z\nMako,7,21,12.5,3,0.2193\n")
    view.dials["sa"].box.value = "0.7654"
    view.report.button.click()
    assert "0.2193" in view.report.page
    assert re.search(
        r"With the plan</span> <span[^>]*>Adult survival .* to 0.7654", view.report.page
    )


def test_a_plan_by_age_and_its_report(view):
    upload(view, "mako.csv", lh.datasets.example("field_units.csv").read_bytes())
    view.ages.value, view.factor.box.value = "1-6", "0.9"
    assert "1.0149" in view.numbers.value and "harvest 12.3 %" in text_of(view.required)
    view.report.button.click()
    assert re.search(r"With the plan.*?\+1\.5\s%", view.report.page, re.DOTALL)
    assert "Download the report" in view.report.link.value
    view.factor.box.value = "0.8"
    assert not view.report.link.value
    for ages, cause in [
        ("30-40", "never reached"),
        ("young", "names no ages"),
        ("6-1", "backwards"),
    ]:
        view.ages.value = ages
        assert cause in view.message.value


def test_a_matrix_gets_its_census_and_a_warning_comes_with_the_answer(view):
    upload(view, "whale.csv", b"0,0,.1,.3\n.9,.5,0,0\n0,.3,.6,0\n0,0,.2,.8\n")
    assert (
        "set “Census”" in view.answer.value and "With a post-breeding census" in view.numbers.value
    )
    for census, young in (("post", "1-3"), ("pre", "0-2")):
        view.census.value = census
        view.dials["juveniles"].box.value = "1.05"
        expected = lh.analyze(view.rates, census=census, change=[f"survival:{young}=1.05"]).iloc[0]
        for column in ("lambda1", "alpha"):
            assert view.now.main.numbers[column] == pytest.approx(expected[column])
        view.report.button.click()
        assert f"−{100 * (1 - expected['lambda1']):.1f}\xa0%" in view.report.page
    assert "The plan also raises first-year survival" in view.warnings.value
    slide(view.dials["adults"], 1.5)
    assert "above 1" in view.message.value


def test_every_kind_in_the_list_answers_and_reports(view):
    for label in view.chooser.options[244:]:
        view.chooser.value = label
        view.census.value, view.biased.value = "post", True
        last = list(view.dials.values())[-1]
        last.box.value = "30" if view.start.population.is_minimal else "0.9"
        assert view.now.main.numbers["Abar"] != view.before.baseline.numbers["Abar"], (
            view.message.value
        )
        view.report.button.click()
        assert "Rates used" in view.report.page, view.report.link.value


def test_minimal_data():
    view = Explorer("minimal data")
    view.dials["sa"].box.value = "0.9"
    assert "14.00" in view.numbers.value  # Ā = α + Sa/(λ₁ − Sa)
    slide(view.dials["lambda1"], 0.8)
    assert "cannot fall faster" in view.message.value


def test_the_earlier_name_still_works():
    view = RatesView("row 87", on_matrices=print)
    assert view.full is view and view.rates == view.start.rates


def test_a_figure_widget_redraws_and_reports_bad_settings():
    def draw(sa):
        figure, (axes,) = plots.panels()
        axes.set_title(str(lh.VitalRates(alpha=1, omega=5, sj=0.5, sa=sa, m=2).solve().lambda1))
        return figure

    widget = FigureWidget(draw, sa=("Sa", 0.5, 0, 2, 0.1))
    first = widget.image.value
    widget.sliders["sa"].value = 0.7
    assert widget.image.value != first and widget.message.value == ""
    widget.sliders["sa"].value = 1.5
    assert "between 0 and 1" in widget.message.value


def test_a_figure_widget_with_a_background_keeps_nothing_of_the_last_move():
    figure, (axes,) = plots.panels()

    def draw(height):
        axes.axhline(height)
        return f"The line is at **{height:g}**."

    widget = FigureWidget(draw, figure, height=("height", 0.5, 0, 1, 0.1))
    first = widget.image.value
    widget.sliders["height"].value = 0.7
    assert widget.image.value != first and "<b>0.7</b>" in widget.answer.value
    widget.sliders["height"].value = 0.5
    assert widget.image.value == first and widget.sliders["height"].continuous_update


def test_a_saved_picture_has_plain_sums_only_if_they_were_shown(view):
    for view.biased.value in (False, True, False):
        lines = view.canvas.still().axes[0].lines
        sums = [len(line.get_xdata()) for line in lines if "sums" in line.get_label()]
        assert sums == [int(view.biased.value)] * 2
        key = [text.get_text() for text in view.canvas.figure.legends[0].texts]
        assert len(key) == 2 + 2 * view.biased.value


def test_the_word_all_means_every_age(view):
    view.factor.box.value = "0.9"
    with_empty_box = view.answer.value
    view.ages.value = "all"
    assert view.answer.value == with_empty_box and not view.message.value


def test_the_report_on_an_upload_says_how_the_file_was_read(view):
    upload(view, "deer.csv", DEER.read_bytes())
    view.picker.reading.columns.lists["mx"].value = "Female calves per hind"
    view.report.button.click()
    assert "How the file was read" in view.report.page
    assert "--column &#34;mx=Female calves per hind&#34;" in view.report.page

    view.counts.value = "Hinds counted"
    harvest = re.search(r"<b>(\d+) females", view.required.value)[1]
    view.dials["adults"].box.value = "0.5"  # far too heavy a cull
    view.report.button.click()
    assert "Each change would replace the plan" in view.report.page
    assert re.search(rf"Adult survival</th>.*? {harvest} females", view.report.page, re.DOTALL)
