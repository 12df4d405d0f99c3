"""Ordinary ways to lay out a sheet. Answers are from direct sums or dense eigenvectors."""

import re
from pathlib import Path

import numpy as np
import pytest

import lhtools as lh

CASES = Path(__file__).parent / "cases"
M, L = [1.157970, 2.4, 5.234824], [1.173925, 1.4, 2.053512]  # λ₁, R₀ and Ā
ROWS = ["juvenile,0,0,2", "subadult,0.4,0,0", "adult,0,0.6,0.8"]
TOP, BARE = ",juvenile,subadult,adult", "0,0,2\n.4,0,0\n0,.6,.8\n"
U, F = ["0,0,0", ".4,0,0", "0,.6,.8"], ["0,0,2", "0,0,0", "0,0,0"]
AGES = ["0,1,0", "1,.6,.5", "2,.4,1.5", "3,.25,2"]


def lines(*rows):
    return "\n".join(rows) + "\n"


def beside(left, right):
    return [f"{a},{b}" for a, b in zip(left, right, strict=True)]


def answers(results):
    return results[["lambda1", "R0", "Abar"]].to_numpy()


def near(*expected):
    return pytest.approx(np.array(expected), abs=6e-7)


@pytest.mark.parametrize(
    ("name", "expected", "said"),
    [
        ("two_stages", [1.235235, 3.2, 4.518142], "--first-entry fertility"),
        ("matrix_beside_vector", M, "left out beside the matrix: column F"),
        ("matrix_above_projection", M, "left out .* row 7"),
        ("matrix_with_totals", M, "left out .*Total"),
        ("u_and_f_blocks", M, "the sum of F and U"),
        ("long_matrix", M, "juvenile, subadult, adult"),
        ("product_column", L, r"not used: 'l\(x\)b\(x\)'"),
        ("spanish_headers", L, "'Edad' .* → age"),
        ("names_differ_by_case", L, "'NORTH' was read as the population 'North'"),
        ("parameter_list", [1.076711, 2.1043, 9.714895], "left out .*Source"),
        ("breeds_in_first_year", [1.282844, 1.49, 1.531761], "--age-classes"),
        ("abridged_ages", [1.039324, 1.279579, 6.178003], "--fertility-per row"),
        ("five_year_labels", [1.102207, 1.666082, 5.203081], "--step 5"),
    ],
)
def test_each_case_gives_its_answer_and_says_how(name, expected, said):
    results = lh.analyze(CASES / f"{name}.csv")
    assert answers(results) == near(expected)
    assert re.search(said, " ".join([*results.attrs["reading"], *results["note"]]))


@pytest.mark.parametrize(
    "text",
    [
        lines(*beside([TOP, *ROWS], ["N0", 40, 10, 25])),
        lines(*beside([TOP, *ROWS], ["Total", 2, 0.4, 1.4]), "Sum,.4,.6,2.8,3.8"),
        lines(TOP, *ROWS, "units,per year,per year,per year"),
        lines(TOP, *ROWS, "", "year,0,1,2", "juvenile,40,50,52", "adult,25,26,30"),
        lines(TOP, *ROWS, "", "year,juvenile,subadult,adult", "0,4,1,2", "1,5,1,2", "2,5,2,3"),
        lines(*beside(BARE.split(), [",40", ",10", ",25"]), "", "lambda,1.158"),
        lines("U,,,,F,,", *beside(U, [f",{row}" for row in F])),
        lines(
            "matA", BARE, "matU", *U, "", "matF", "0,0,1.5", *F[1:], "", "matC", "0,0,.5", *F[1:]
        ),
        lines("Survival", *U, "Fecundity", *F),
        lines("from,to,rate", "adult,juvenile,2", "adult,adult,.8", "subadult,adult,.6")
        + "juvenile,subadult,.4\n",
        lines("row,col,value", "3,3,.8", "1,3,2", "3,2,.6", "2,1,.4"),
        lines("a11,a12,a13,a21,a22,a23,a31,a32,a33", "0,0,2,.4,0,0,0,.6,.8"),
        lines("a[1;3],a[2;1],a[3;2],a[3;3]", "2,.4,.6,.8"),
    ],
)
def test_one_matrix_among_other_things(text, file):
    assert answers(lh.analyze(file(text))) == near(M)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (lines("site,stage" + TOP, *beside(["N"] * 3 + ["S"] * 3, ROWS * 2)), ["N", "S"]),
        (lines("site,stage" + TOP, *beside(["N", "", "", "S", "", ""], ROWS * 2)), ["N", "S"]),
        (lines("year,a,b,c", *beside([2001] * 3 + [2002] * 3, BARE.split() * 2)), ["2001", "2002"]),
        (lines("site,a13,a21,a32,a33", "N,2,.4,.6,.8", "S,2,.4,.6,.8"), ["N", "S"]),
        (lines("wet U", *U, "wet F", *F, "dry U", *U, "dry F", *F), ["wet", "dry"]),
    ],
)
def test_several_matrices_keep_their_names(text, names, file):
    results = lh.analyze(file(text))
    assert list(results["name"]) == names and answers(results) == near(M, M)


@pytest.mark.parametrize(
    "text",
    [
        lines("Idade,Sobrevivência (lx),Fecundidade", *AGES),
        lines("Âge (années),Survivants,Fécondité", "0,200,0", "1,120,.5", "2,80,1.5", "3,50,2"),
        lines("Alter,Überleben (lx),Fertilität", *AGES),
        lines("age,lx,mx,n", *beside(AGES, [80, 35, 41, 12])),
        lines("age,px,mx,n", "0,.6,0,30", f"1,{2 / 3},.5,45", "2,.625,1.5,20", "3,0,2,9"),
        lines("x,l(x),m(x),L(x),e(x),v(x),lxmx,exp(-rx) lx mx", *beside(AGES, ["3,2,5,7,9"] * 4)),
        lines(
            "age,lx¹,mx [2]", *AGES[:3], "3,.25*,2¹", "1,From counts of skulls", "2 Ours, in part"
        ),
        lines("age,lx,mx", "Young", *AGES[:2], "Adults", *AGES[2:]),
        lines("age,lx,mx", "0-1,1,0", "1-2,.6,.5", "2-3,.4,1.5", "3-4,.25,2"),
        lines("site,age,lx,mx", *beside(["Río Sur", "Ri\u0301o  Sur"] * 2, AGES)),
    ],
)
def test_one_life_table_however_it_is_written(text, file):
    assert answers(lh.analyze(file(text))) == near(L)


@pytest.mark.parametrize(
    "text",
    [
        lines("age,lx,mx", "North", *AGES, "", "South", *AGES),
        lines("North", "age,lx,mx", *AGES, "South", *AGES),
    ],
)
def test_subtitles_name_the_life_tables_under_them(text, file):
    results = lh.analyze(file(text))
    assert list(results["name"]) == ["North", "South"] and answers(results) == near(L, L)


def test_subtitles_and_footnotes_among_constant_rates(file):
    rows = ["name,alpha,omega,Sj,Sa,m", "Birds", "a,1,5,.5,.6,2", "Mammals", "b,2,10,.7,.95,2"]
    results = lh.analyze(file(lines(*rows, "1,Estimated from ringing")))
    assert list(results["lambda1"]) == pytest.approx([1.5924, 1.5681], abs=5e-5)
    assert "row 2 'Birds', row 4 'Mammals'" in results.attrs["reading"][-2]


def test_names_that_differ_by_case_stay_apart_if_each_has_its_own_ages(file):
    results = lh.analyze(file(lines("site,age,lx,mx", *beside("AAAAaaaa", AGES * 2))))
    assert list(results["name"]) == ["A", "a"]


def test_a_total_for_each_range_of_ages_is_shared_among_its_years(file):
    totals = file(lines("Age,lx,mx", "<1,1,0", "1-4,.9,.4", "5-9,.7,1.25", "10-14,.4,.75"))
    assert answers(lh.analyze(totals, fertility_per="row")) == near([1.039324, 1.279579, 6.178003])


def test_a_step_gives_years(file):
    results = lh.analyze(CASES / "five_year_labels.csv", step=5)
    assert answers(results) == near([1.019654, 1.666082, 26.015407])
    assert results["alpha"][0] == 15 and "--step" not in results["note"][0]


@pytest.mark.parametrize("ages", ["0123", ["0", "5", "10", "15"]])
def test_a_step_is_the_same_as_writing_the_ages_in_years(ages, file):
    rates = [row.partition(",")[2] for row in AGES]
    stepped = lh.analyze(file(lines("age,lx,mx", *beside(ages, rates))), step=5, target_lambda=1)
    years = lh.LifeTable(age=[0, 5, 10, 15], lx=[1, 0.6, 0.4, 0.25], mx=[0, 0.5, 1.5, 2])
    expected = lh.analyze(years, target_lambda=1).select_dtypes("number")
    assert stepped[expected.columns].to_numpy() == pytest.approx(expected.to_numpy(), nan_ok=True)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("ニホンザル", "cp932"),
        ("日本鹿", "cp932"),
        ("ツキノワグマ", "euc_jp"),
        ("大熊猫", "gb18030"),
        ("藏羚", "gb18030"),
        ("臺灣黑熊", "cp950"),
    ],
)
def test_chinese_and_japanese_names_are_read_and_the_option_is_named(name, encoding, file):
    results = lh.analyze(file(f"name,alpha,omega,Sj,Sa,m\n{name},1,5,.5,.6,2\n".encode(encoding)))
    assert results["name"][0] == name and "--encoding" in results.attrs["reading"][-1]
