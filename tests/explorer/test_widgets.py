import base64
import io
import re
from datetime import datetime

import numpy as np
import pandas as pd
import pytest

import lhtools as lh
from lhtools import plots
from lhtools.explorer import Explorer, FigureWidget


@pytest.fixture
def view():
    return Explorer("model α = 1 species").full


def slide(dial, value):
    dial.slider.value = dial.stops.index(value)


def upload(view, name, content):
    view.upload.value = [
        {
            "name": name,
            "type": "",
            "size": 0,
            "content": memoryview(content),
            "last_modified": datetime.now(),
        }
    ]


def test_a_slider_moves_the_numbers_and_the_picture_and_reset_undoes_it(view):
    picture, numbers = view.canvas.image.value, view.numbers.value
    assert numbers.count("1.5924") == 2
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
    assert f"{1 / 2.3056 - 1:+.1%}" in view.numbers.value
    view.target.box.value = "3"
    assert "adult survival above 1" in view.numbers.value


def test_search_narrows_the_list_and_choosing_starts_afresh(view):
    assert len(view.chooser.options) == 244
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
    assert "1.5681" in view.numbers.value and "&lt;i&gt;x" in view.numbers.value
    path = lh.datasets.example("life_tables_long.csv")
    upload(view, "tables.csv", path.read_bytes())
    for label, growth in zip(view.chooser.options, lh.analyze(path)["lambda1"], strict=False):
        view.chooser.value = label
        assert view.rates.solve().lambda1 == pytest.approx(growth)
    upload(view, "bad.csv", b"alpha,omega,Sj,Sa,m\n2,1,.7,.95,2\n")
    assert "bad.csv: row 2" in view.file_note.value
    upload(view, "little.csv", b"alpha,Sa\n5,.9\n")
    assert "Minimal data tab" in view.file_note.value


def test_a_plan_by_age_and_its_report(view):
    upload(view, "mako.csv", lh.datasets.example("field_units.csv").read_bytes())
    view.ages.value, view.factor.box.value = "1-6", "0.9"
    assert "1.0149" in view.numbers.value and "harvest of 12.3 %" in view.numbers.value
    view.report.button.click()
    assert "Under the plan it grows by 1.5 %" in view.report.page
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


def test_a_matrix_opens_in_its_own_tab():
    explorer = Explorer()
    upload(explorer.full, "whale.csv", b"0,0,.1,.3\n.9,.5,0,0\n0,.3,.6,0\n0,0,.2,.8\n")
    view = explorer.stages
    assert explorer.selected_index == 2 and "whale" in view.numbers.value
    for census, young in (("post", "1-3"), ("pre", "0-2")):
        view.census.value = census
        view.dials[1].box.value = "1.05"
        expected = lh.analyze(view.model, census=census, change=[f"survival:{young}=1.05"]).iloc[0]
        assert (view.now.lambda1, view.now.alpha) == pytest.approx(
            expected[["lambda1", "alpha"]].tolist()
        )
        view.report.button.click()
        assert f"{expected['lambda1']:.3f}" in view.report.page
    slide(view.dials[2], 1.5)
    assert "above 1" in view.message.value


def test_every_example_of_stages_answers_under_each_census():
    view = Explorer().stages
    for label in view.chooser.options:
        view.chooser.value = label
        for view.census.value in ("post", "pre"):
            if "first adult class" in view.message.value:
                view.first_adult.value = 3
            before = view.now.lambda1
            for dial in view.dials[1:]:
                slide(dial, 0.9)
            assert view.now.lambda1 == pytest.approx(0.9 * before) and not view.message.value
            view.reset.click()


def test_the_minimal_view():
    view = Explorer().minimal
    view.dials["sa"].box.value = "0.9"
    assert f"{0.1 / 1.4:.3f}" in view.numbers.value  # eq. 15 at α = 5, λ = 1
    slide(view.dials["lambda1"], 0.8)
    assert "cannot fall faster" in view.message.value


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


def test_a_saved_picture_has_plain_sums_only_if_they_were_shown(view):
    for view.biased.value in (False, True, False):
        lines = view.canvas.still().axes[0].lines
        sums = [len(line.get_xdata()) for line in lines if "plain sums" in line.get_label()]
        assert sums == [int(view.biased.value)] * 2
