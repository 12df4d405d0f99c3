"""The right values of the stored cases on reading, and of others with the same causes."""

import io
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest

import lhtools as lh
from lhtools.applied.io import output
from tests import commands
from tests.reference import dense

FOLDER = commands.CASES / "advice"
PAIR = "fledglings per pair"


def growth_of(**rates):
    return lh.VitalRates(**rates).solve().lambda1


@pytest.mark.parametrize(
    ("line", "growth", "warning"),
    [
        ("labels_like_headers.csv --census pre", [1.085759], ""),
        ("chart_sheet.xls", [1.075942], ""),
        ("percent_cells.xls", [1.102887], ""),
        ("stages_with_mortality.csv", [1.180074], ""),
        ("no_last_age.csv", [1.023554], "no last age"),
        ("no_last_age.csv --column omega=", [1.023554], ""),
        ("species_rows.tsv", [1.021685, 1.025300], "no last age"),
        ("falling_px.csv --survival survivorship", [1.080965], ""),
        (f"per_pair.csv --column 'litter={PAIR}'", [0.966956], ""),
        (f"per_pair.csv --column 'm={PAIR}' --column 'litter={PAIR}'", [0.966956], ""),
    ],
)
def test_the_right_growth_rate(line, growth, warning):
    table, warnings, _ = commands.ask(f"analyze {line}", FOLDER)
    assert table["lambda1"].tolist() == pytest.approx(growth, abs=5e-7)
    assert warning in warnings and bool(warning) == bool(warnings)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("last_row_survives.csv", ["λ₁ is 1.070 instead of 0.579", "3+"]),
        ("last_row_survives.csv --survival out --column mx=fecundity", ["λ₁ is 1.070"]),
        ("one_row.csv", ["only one row"]),
        ("one_row.csv --column age=alpha --column mx=mean_F", ["only one row"]),
        ("one_row.csv --age-classes --survival into", ["only one row"]),
        ("percent_mortality.csv", ["may be a percentage", "add (%) to its header"]),
        ("percent_mortality.csv --column 'Za=adult mortality rate'", ["survival is only 0.0025"]),
        ("falling_px.csv --survival into", ["--survival survivorship"]),
        ("falling_px.csv --survival out --s1 0.7", ["--survival survivorship"]),
        ("unknown_first_survival.csv", ["no value in its first row", "--survival into"]),
        (f"per_pair.csv --column 'm={PAIR}'", [f'--column "litter={PAIR}"']),
    ],
)
def test_it_warns(line, words):
    warnings = commands.ask(f"analyze {line}", FOLDER).warnings
    assert all(text in warnings for text in words), warnings


def edited(name, old, new):
    return (FOLDER / name).read_text("utf-8").replace(old, new)


def test_a_warning_leaves_the_numbers_as_they_were(file):
    closed = lh.analyze(file(edited("last_row_survives.csv", "0.93", "NA")))
    assert lh.analyze(FOLDER / "last_row_survives.csv")["lambda1"][0] == closed["lambda1"][0]
    lx = np.cumprod([1, 0.8, 0.8, 0.8, 0.8, 0.5])
    assert lh.analyze(FOLDER / "unknown_first_survival.csv")["R0"][0] == pytest.approx(
        0.6 * lx[2:].sum()
    )


@pytest.mark.parametrize(
    ("name", "old", "new", "growth"),
    [
        ("percent_mortality.csv", "mortality rate", "mortality rate (%)", 1.081237),
        ("percent_mortality.csv", "mortality rate", "mortality (%)", 1.081237),
        ("stages_with_mortality.csv", ",M,", ",Z,", 1.180074),
    ],
)
def test_a_header_says_what_kind_of_mortality_it_is(file, name, old, new, growth):
    row = lh.analyze(file(edited(name, old, new))).iloc[0]
    assert row["lambda1"] == pytest.approx(growth, abs=5e-7) and not row["warning"]


def test_a_second_column_confirms_a_missing_first_survival(file):
    path = file("age,lx,px,mx\n0,1,NA,0\n1,.5,.5,2\n2,.05,.1,2\n")
    assert not lh.analyze(path)["warning"][0]


@pytest.mark.parametrize(
    "text",
    [
        "age,Z,mx\n0,.5,0\n1,.2,0\n2,.2,0\n3,6,1\n4,6,1\n5,NA,1\n",
        "stage,duration,survival,m\nyoung,4,.8,0\nadult,20,.05,1\n",
        "alpha,Sa\n6,.05\n",
    ],
)
def test_an_adult_survival_near_zero_is_noticed_in_every_kind_of_table(file, text):
    assert "adult survival is only" in lh.analyze(file(text))["warning"][0]


@pytest.mark.parametrize("row", ["4,4,.3,0,900", "4,inf,.3,0,900", "1,3,.1,.05,12"])
def test_a_salmon_or_a_vole_may_have_no_adult_survival(file, row):
    assert not lh.analyze(file(f"alpha,omega,Sj,Sa,m\n{row}\n"))["warning"][0]


def test_field_units_and_their_deviations_in_a_table_of_stages(file):
    plain = lh.analyze(file("stage,duration,survival,m\nyoung,2,.6,0\nadult,9,.8,1.5\n"))
    path = file(
        "stage,duration,mortality,mortality_sd,litter,litter_sd,cycle\n"
        "young,2,.4,.05,0,,\nadult,9,.2,.02,6,1,2\n"
    )
    row = lh.analyze(path, draws=200).iloc[0]
    assert row["lambda1"] == pytest.approx(plain["lambda1"][0])
    assert row["lambda1_lo"] < row["lambda1"] - 0.03 and not row["warning"]


@pytest.mark.parametrize("header", ["d,q,mx", "length,M,litter"])
def test_deaths_or_body_lengths_are_not_taken_for_durations(file, header):
    with pytest.raises(lh.InputError, match="no column for age"):
        lh.analyze(file(f"{header}\n40,.4,0\n30,.5,2\n20,.6,2\n10,.9,2\n"))


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("alpha,4\nSj,.78\nSa,.92\nm,.3\n", 1),
        ("alpha,Sj,Sa,m,,alpha,Sj,Sa,m\n4,.78,.92,.3,,4,.78,.92,.3\n", 2),
        ("alpha,Sj,Sa,m\n4,.78,.92,.3\n\nalpha,Sj,Sa,m\n4,.78,.92,.3\n", 2),
        ("alpha,age at weaning,juvenile survival,adult survival,m\n4,1,.78,.92,.3\n", 1),
        ("age at maturity,juvenile survival,adult survival,litter\n4,.78,.92,.6\n", 1),
    ],
)
def test_rates_without_a_last_age_in_other_layouts(file, text, count):
    table = lh.analyze(file(text))
    assert table["lambda1"].tolist() == pytest.approx([1.023554] * count, abs=5e-7)
    assert table["warning"].str.contains("no last age").all()


@pytest.mark.parametrize(
    "text",
    [
        "alpha,Sj,Sa,m\n4,.78,.92,.3\n\nage,lx,mx\n0,1,0\n1,.5,4\n",
        "age at census,M,maturity,litter\n0,0,0,0\n1,NA,1,4\n",
        "age,lx,mx,alpha,Sj,Sa\n0,1,0,4,.78,.92\n1,.5,4,,,\n",
    ],
)
def test_a_life_table_is_still_read_beside_such_rates(file, text):
    assert lh.analyze(file(text))["lambda1"].tolist() == pytest.approx([2])


def test_a_square_table_that_lacks_its_ages_is_not_a_matrix(file):
    with pytest.raises(lh.InputError, match="no column for age"):
        lh.analyze(file("survival,litter,mature\n0,0,.5\n.5,0,0\n0,.5,0\n"))


def test_class_labels_above_a_matrix_only(file):
    rows = (FOLDER / "labels_like_headers.csv").read_text().splitlines()
    path = file("\n".join(row.partition(",")[2] for row in rows))
    assert lh.analyze(path)["lambda1"][0] == pytest.approx(1.085759, abs=5e-7)


def test_an_error_in_a_cell_with_a_comment_is_refused():
    with pytest.raises(lh.InputError, match=r"row 2, column D: S1 = '#DIV/0!'"):
        lh.analyze(FOLDER / "commented_error.ods")


def test_cells_formatted_as_percentages_in_ods(file):
    copy = io.BytesIO()
    with zipfile.ZipFile(FOLDER / "commented_error.ods") as source:
        content = source.read("content.xml").decode().replace(">Sj<", ">Sj (%)<")
        start = content.index("<table:table-cell table:formula")
        end = content.index('<table:table-cell office:value-type="float" office:value="0.93"')
        two_cells = (
            '<table:table-cell table:number-columns-repeated="2" office:value-type="percentage" '
            'office:value="0.88"><text:p>88%</text:p></table:table-cell>'
        )
        changed = {"content.xml": content[:start] + two_cells + content[end:]}
        with zipfile.ZipFile(copy, "w") as target:
            for name in source.namelist():
                target.writestr(name, changed.get(name) or source.read(name))
    growth = lh.analyze(file(copy.getvalue(), "rates.ods"))["lambda1"][0]
    assert growth == pytest.approx(growth_of(alpha=9, omega=50, sj=0.88, sa=0.93, m=0.2))


def test_a_dataframe_gets_the_same_warnings_as_its_file():
    for name in ("last_row_survives.csv", "no_last_age.csv", "percent_mortality.csv"):
        warning = lh.analyze(pd.read_csv(FOLDER / name))["warning"][0]
        assert warning and warning[:30] == lh.analyze(FOLDER / name)["warning"][0][:30]


@pytest.mark.parametrize("index_name", [None, "species", "my animals"])
def test_a_text_index_names_the_populations(index_name):
    rates = {"alpha": [2, 3], "omega": 9, "Sj": 0.6, "Sa": 0.8, "m": 1}
    frame = pd.DataFrame(rates, pd.Index(["bat", "owl"], name=index_name))
    assert lh.analyze(frame)["name"].tolist() == ["bat", "owl"]
    assert list(frame) == list(rates)
    assert lh.analyze(frame.assign(name=["a", "b"]))["name"].tolist() == ["a", "b"]


def test_a_text_index_of_a_life_table_names_populations_only_if_ages_repeat():
    frame = pd.DataFrame({"age": [0, 1, 0, 1], "lx": [1, 0.5, 1, 0.5], "mx": [0, 2, 0, 4]})
    table = lh.analyze(frame.set_axis(list("nnss")))
    assert dict(zip(table["name"], table["R0"], strict=True)) == pytest.approx({"n": 1, "s": 2})
    one = frame.assign(age=range(4), lx=[1, 0.5, 0.4, 0.25])
    assert lh.analyze(one.set_axis(list("jjaa")))["R0"].tolist() == pytest.approx([2])
    assert lh.analyze(one.set_index("age"))["R0"].tolist() == pytest.approx([2])


def test_a_text_index_names_the_stages():
    path = lh.datasets.example("stage_table.csv")
    frame = pd.read_csv(path, index_col="stage").drop(columns="name")
    from_file, from_frame = (
        lh.analyze(source, change="survival:subadults=1.1")["lambda1"] for source in (path, frame)
    )
    assert from_frame.tolist() == pytest.approx(from_file.tolist())


def test_a_square_dataframe_is_a_labelled_matrix():
    path = FOLDER / "labels_like_headers.csv"
    labelled = pd.read_csv(path, index_col=0)
    expected = lh.analyze(path, census="pre", first_adult="mature").iloc[0]
    assert expected["lambda1"] == pytest.approx(dense(labelled.to_numpy())[0])
    for frame in (labelled, labelled.iloc[:, ::-1], pd.read_csv(path)):
        row = lh.analyze(frame, census="pre", first_adult="mature").iloc[0]
        assert row[["lambda1", "En_Sa"]].tolist() == expected[["lambda1", "En_Sa"]].tolist()
    labelled.loc["mature", "resting"] = np.nan
    with pytest.raises(lh.InputError, match="row mature, column resting"):
        lh.analyze(labelled)


def test_a_square_dataframe_with_some_known_headers_is_not_a_matrix():
    with pytest.raises(lh.InputError, match="no column for fertility"):
        lh.analyze(pd.DataFrame({"age": [0, 1, 2], "lx": [1, 0.5, 0.2], "eggs": [0, 1, 1]}))


@pytest.mark.parametrize("form", ["csv", "json"])
@pytest.mark.parametrize("is_terminal", [True, False])
def test_control_codes_are_kept_from_a_terminal_only(monkeypatch, form, is_terminal):
    table = pd.DataFrame({"name": ["ā\x1b[2J\x9b31m"], "lambda1": [1.0]})
    parts = list(output.csv_parts(table)) if form == "csv" else [output.to_json(table).encode()]
    stream = io.TextIOWrapper(io.BytesIO())
    monkeypatch.setattr(stream, "isatty", lambda: is_terminal)
    monkeypatch.setattr(sys, "stdout", stream)
    output.write_to_stdout(parts)
    text = stream.buffer.getvalue().decode()
    if is_terminal:
        assert "ā" in text and "\n" in text and not {"\x1b", "\x9b"} & set(text)
    else:
        assert text == b"".join(parts).decode() and "\x9b" in text


def test_few_of_the_mammals_get_a_warning():
    table = lh.analyze(lh.datasets.example("rates.csv").parents[1] / "mammals/oli_dobson.csv")
    assert len(table) > 100 and (table["warning"] != "").mean() <= 0.1
