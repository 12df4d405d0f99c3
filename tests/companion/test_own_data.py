"""A reader's own populations: how they are loaded, and how they are drawn at a column's width."""

import itertools
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Annotation, Text

import lhtools as lh
from lhtools import datasets, plots
from lhtools.companion import appendix1_with, is_published, own_populations, save_figure, saved
from lhtools.companion.outputs import PUBLISHING_VARIABLE, REDRAWN_LINE

DATA = Path(__file__).parents[1] / "data" / "rerun"
RATES = "alpha,omega,Sj,Sa,m"


@pytest.fixture
def shown(monkeypatch):
    """Everything that a notebook would display."""
    outputs = []
    monkeypatch.setattr("IPython.display.display", lambda item, **_: outputs.append(str(item)))
    return outputs


def test_rates_and_life_tables_are_combined():
    own = own_populations([DATA / "own_rates.csv", DATA / "own_life_table.csv"]).set_index("name")
    ages = own.loc[["Invented myotis", "Invented serotine"], ["Abar", "mu1"]].to_numpy().ravel()
    assert ages == pytest.approx([6.430655, 6.314781, 2.986557, 2.980333], abs=1e-6)
    assert own["group"].tolist() == ["bat"] * 6 + ["your populations"]


def test_each_life_table_keeps_its_own_labels(file):
    text = "name,group,appendix_row,age,lx,mx\nA,Birds,,0,1,0\n,,,1,0.5,1\n,,,2,0.3,2\n"
    own = own_populations(file(text + "B,,43,0,1,0\nB,,43,1,0.5,3\n"))
    assert own[["group", "appendix_row"]].values.tolist() == [
        ["bird", ""],
        ["your populations", "43"],
    ]


def test_results_are_in_years_whatever_the_time_step(file):
    path = file(f"name,{RATES}\nVole,2,12,0.8,0.85,0.5\n")
    monthly = own_populations(path, {"step": 1 / 12})
    assert monthly["Abar"][1] == pytest.approx(own_populations(path)["Abar"][1] / 12)


def test_a_warning_about_the_file_is_shown(file, shown):
    path = file("name,age,px,mx\nGull,0,0.7,0\nGull,1,0.9,0.3\nGull,2,0.9,0.3\n")
    (warning,) = lh.analyze(path, quiet=True).attrs["warnings"]
    own_populations(path)
    assert "Warning about data.csv" in shown[0] and warning[:30] in shown[0]


def test_a_replacement_inherits_its_labels_and_changes_no_other_row():
    table, published = (
        appendix1_with(own_populations(DATA / "revised_sharks.csv")),
        appendix1_with(),
    )
    inherited = ["row", "group", "habitat", "reference"]
    assert table[inherited].values.tolist() == published[inherited].values.tolist()
    assert table["row"][table["Abar"] != published["Abar"]].tolist() == [43, 55]
    assert table.loc[42, ["Sa", "Abar", "mu1"]].tolist() == pytest.approx(
        [0.95, 15.04342, 20.311973]
    )


@pytest.mark.parametrize(
    ("rows", "message"),
    [(["241"], "from 1 to 240"), (["4.5"], "from 1 to 240"), (["7", "7"], "same appendix_row")],
)
def test_a_wrong_appendix_row_is_refused(file, rows, message):
    lines = [f"shark {number},{row},5,20,0.8,0.9,2" for number, row in enumerate(rows)]
    own = own_populations(file("\n".join([f"name,appendix_row,{RATES}", *lines])))
    with pytest.raises(lh.InputError, match=message):
        appendix1_with(own)


def test_an_edited_survival_of_a_shark_is_kept(monkeypatch):
    edited = datasets.printed("appendix1")
    edited.loc[42, "Sa"] = "0.95"
    monkeypatch.setattr(datasets, "printed", lambda name: edited)
    shark = datasets.appendix1().loc[42]
    assert shark["Sa"] == 0.95 and shark["Sj"] == pytest.approx(0.01 ** (1 / shark["omega"]), 1e-12)


@pytest.mark.parametrize(
    ("multiplier", "asked", "publishing", "marked"),
    [
        (1.01, True, "", True),
        (1 + 1e-6, True, "", False),
        (2, False, "", False),
        (2, True, "1", False),
    ],
)
def test_only_a_changed_figure_that_asks_is_marked(
    multiplier, asked, publishing, marked, shown, monkeypatch, tmp_path
):
    monkeypatch.setenv(PUBLISHING_VARIABLE, publishing)
    monkeypatch.setenv("LHTOOLS_FIGURES", str(tmp_path))
    numbers = saved("13_fig3_bias_triangles").eval("adult = adult * @multiplier")
    figure, _ = plots.panels()
    save_figure(figure, "13_fig3_bias_triangles", numbers, mark_changes=asked)
    assert (REDRAWN_LINE in " ".join(text.get_text() for text in figure.texts)) == marked
    assert ("was redrawn" in shown[-1]) == marked
    assert is_published(numbers[1:], "13_fig3_bias_triangles") == bool(publishing)


def visible_texts(figure):
    """The box of each text that is drawn."""
    drawn, draw = [], Text.draw
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", lambda text, canvas: (drawn.append(text), draw(text, canvas)))
        figure.canvas.draw()
    return {
        text: Text.get_window_extent(text)
        for text in drawn
        if text.get_visible() and text.get_text()
    }


@pytest.mark.parametrize("published", [True, False])
@pytest.mark.parametrize("count", [1, 12, 25])
def test_at_85_mm_nothing_is_clipped_small_or_on_top_of_other_text(count, published):
    names = [
        f"Invented long-winged mouse-eared bat of the western caves, colony {n}"
        for n in range(count)
    ]
    pattern = lh.ElasticityPattern.from_ages(1 + np.arange(count) % 3, np.linspace(1, 6, count))
    figure = plots.among_others(pattern, names, width_mm=85, published=published)
    boxes = visible_texts(figure)
    assert figure.get_figwidth() * 25.4 == pytest.approx(85)
    assert min(text.get_fontsize() for text in boxes) >= 7
    assert all(figure.bbox.contains(*corner) for box in boxes.values() for corner in box.corners())
    level = {text: box.padded(-1) for text, box in boxes.items() if not text.get_rotation()}
    assert not [(a, b) for a, b in itertools.combinations(level, 2) if level[a].overlaps(level[b])]
    key = " ".join(text.get_text() for text in figure.texts).replace("- ", "-")
    assert all(name in key for name in names[:20])
    assert sum(isinstance(text, Annotation) for text in boxes) == min(count, 20)
    assert ("5 more of your populations" in key) == (count == 25)


def test_labels_of_crowded_contours_are_thinned():
    figure, (triangle,) = plots.triangles([""], size=85 / 25.4)
    before = set(triangle.axes.texts)
    triangle.alpha_contours(range(1, 21))
    boxes = [
        box
        for text, box in visible_texts(figure).items()
        if text in triangle.axes.texts and text not in before
    ]
    assert 3 < len(boxes) < 20
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


def test_an_unknown_group_is_drawn_and_not_dropped():
    bats = pd.read_csv(DATA / "own_rates.csv")
    table = pd.concat([datasets.appendix1(), bats], ignore_index=True)
    figure = plots.four_groups(table, lh.VitalRates.from_table(table).solve().pattern, alphas=[1])
    assert len(figure.axes) == 5 and len(figure.axes[4].lines[-1].get_xdata()) == 6
    assert set(bats["name"]) <= {text.get_text() for text in figure.texts}
    _, (axes,) = plots.panels()
    plots.by_group(axes, table["alpha"], table["m"], table["group"])
    assert sum(len(line.get_xdata()) for line in axes.lines) == 246
