"""Every form of one life table, the species of Mollet's Fig. 2, must give its printed results."""

import numpy as np
import pandas as pd
import pytest

import lhtools as lh
from tests.reference import dense, leslie


def table(header, *columns):
    columns = [c.split() if isinstance(c, str) else c for c in columns]
    rows = (",".join(str(c).replace("_", "") for c in row) for row in zip(*columns, strict=True))
    return header + "\n" + "\n".join(rows) + "\n"


AGE, MX = "0 1 2 3 4 5", "0 2 2 2 2 2"
LX, COUNTS = "1 .5 .3 .18 .108 .0648", "10000 5000 3000 1800 1080 648"
OUT, INTO = ".5 .6 .6 .6 .6 0", "1 .5 .6 .6 .6 .6"
FORMS = {
    "lx": table("age,lx,mx", AGE, LX, MX),
    "l(x)": table("x,l(x),b(x)", AGE, LX, MX),
    "words": table("Age (years),Survivorship (lx),Fecundity (mx)", AGE, LX, MX),
    "survival that is lx": table("Age,Survival (lx),Fecundity", AGE, LX, MX),
    "percent": table("age,lx (%),mx", AGE, "100 50 30 18 10.8 6.48", MX),
    "counts": table("age,nx,mx", AGE, COUNTS, MX),
    "counts called S": table("x (age),S(x),b(x)", AGE, COUNTS, MX),
    "thousands": table(
        "age,nx,mx", AGE, '"10,000" "5,000" "3,000" "1,800" "1,080" 648', "0.0 2.0 2 2 2 2"
    ),
    "out": table("age,px,mx", AGE, OUT, MX),
    "out, last blank": table("age,S_a,b_a", AGE, OUT[:-1] + "_", MX),
    "into": table("age,px,mx", AGE, INTO, MX),
    "into, first NA": table("age,survival,mx", AGE, "NA" + INTO[1:], MX),
    "mortality": table("age,qx,mx", AGE, ".5 .4 .4 .4 .4 1", MX),
    "from age 1": table("age,lx,mx", AGE[2:], LX[2:], MX[2:]),
    "redundant": table("age,nx,lx,Lx,px,mx,lxmx,x*lx*mx", AGE, COUNTS, LX, MX, OUT, MX, AGE, AGE),
    "dash for none": table("age,lx,mx", AGE, LX, "-" + MX[1:]),
    "total row": table("age,lx,mx,lx.mx", AGE, LX, MX, MX) + "Total,,10,2.3\n",
    "unsorted": table("age,lx,mx", *(c.split()[::-1] for c in (AGE, LX, MX))),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_fig_2(form, file):
    results = lh.analyze(file(FORMS[form]))
    printed = [[1, 1.5924, 2.3056, 1.5663, 2.0784]]
    assert (
        results[["alpha", "lambda1", "R0", "Abar", "mu1"]].round(4).to_numpy().tolist() == printed
    )


HALF = "0 1 1 1 1 1"
PAIRS = {
    "long": table(
        "site,age,lx,mx", "a " * 6 + "b " * 6, f"{AGE} {AGE}", f"{LX} {LX}", f"{MX} {HALF}"
    ),
    "merged names": table(
        "site,age,lx,mx", "a _ _ _ _ _ b _ _ _ _ _", f"{AGE} {AGE}", f"{LX} {LX}", f"{MX} {HALF}"
    ),
    "names above": table(",a,,,b,\nage,lx,mx,,lx,mx", AGE, LX, MX, "_ " * 6, LX, HALF),
    "own ages": table("a,,,b,,\nage,lx,mx,age,lx,mx", AGE, LX, MX, AGE, LX, HALF),
    "tags": table("age,lx_a,lx_b,mx_a,mx_b", AGE, LX, LX, MX, HALF),
    "shared lx": table("age,lx,mx a,mx b", AGE, LX, MX, HALF),
    "stacked": table("a\nage,lx,mx", AGE, LX, MX) + table("\nb\nage,lx,mx", AGE, LX, HALF),
}


@pytest.mark.parametrize("form", PAIRS)
def test_a_second_population_is_never_dropped(form, file):
    results = lh.analyze(file(PAIRS[form]))
    assert list(results["name"]) == ["a", "b"]
    assert list(results["R0"]) == pytest.approx([2.3056, 1.1528])


def test_a_shorter_table_may_stand_beside_a_longer(file):
    text = table("age,lx,mx,age,lx,mx", AGE, LX, MX, "0 1 _ _ _ _", "1 .5 _ _ _ _", "0 3 _ _ _ _")
    assert list(lh.analyze(file(text))["R0"]) == pytest.approx([2.3056, 1.5])


def test_uneven_fractional_ages_solve_euler_lotka(file):
    age, lx, mx = np.array([[0, 0.25, 0.75, 1.75], [1, 0.7, 0.4, 0.2], [0, 0, 1.5, 2.5]])
    growth = lh.analyze(file(table("age,lx,mx", age, lx, mx)))["lambda1"][0]
    assert (lx * mx * growth**-age).sum() == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize(
    "text",
    [
        "age,px,mx\n0,.5,0\n1,.5,0\n2+,.8,1\n",
        "age,lx,mx\n0,1,0\n1,.5,0\n2,.25,1\n3+,.2,1\n",
        "age,px,mx\n0,1,0\n1,.5,0\n2,.5,1\n3 +,.8,1\n",
    ],
)
def test_an_open_class_goes_on_at_its_own_survival(text, file):
    results = lh.analyze(file(text))
    assert results["R0"][0] == pytest.approx(0.25 / 0.2)
    assert results["lambda1"][0] == pytest.approx(dense(np.array([[0, 0.5], [0.5, 0.8]]))[0])


@pytest.mark.parametrize(
    ("text", "message", "options", "r0"),
    [
        ("age,survival,mx\n0,1,0\n1,.5,0\n2,.4,5\n", "--survival into", {"survival": "into"}, 1),
        (
            "age,survival,mx\n0,1,0\n1,.5,0\n2,.4,5\n",
            "--survival surv",
            {"survival": "survivorship"},
            2,
        ),
        ("age,px,mx\n1,.5,0\n2,.8,5\n", "--survival out", {"survival": "into"}, 2),
        ("age,Sx,Bx\n1,.5,1\n2,0,2\n", "first-year survival.*--s1", {"s1": 0.5}, 1),
        ("age,lx,mx\n1,1,1\n2,.5,2\n", "first-year survival.*--s1", {"s1": 0.25}, 0.5),
        ("age,S,b\n0,500,5\n1,250,10\n", "row 2.*--age-classes", {"age_classes": True}, 10),
        ("age,px,mx\n0,.5,0\n2,0,8\n", "--survival-per", {"survival_per": "year"}, 2),
        ("age,px,mx\n0,.5,0\n2,0,8\n", "--survival-per", {"survival_per": "row"}, 4),
        (
            "age,lx,px,mx\n0,1,.9,0\n1,.5,0,2\n",
            "different survivorship",
            {"columns": {"px": "px"}},
            1.8,
        ),
        (
            "age,lx,mx,fecundity\n0,1,0,0\n1,.5,2,4\n",
            "--column mx=",
            {"columns": {"mx": "fecundity"}},
            2,
        ),
        (
            "age,lx,mx\n0,1,0\n1,.5,2\n2,.4,\n3,.2,5\n",
            "row 4.*--blank-is-zero",
            {"blank_is_zero": True},
            2,
        ),
        ("age\tnx\tmx\n0\t2,000\t0\n1\t500\t4\n", "--decimal", {"decimal": "."}, 1),
        (
            "plot,age,lx,mx\n7,0,1,0\n7,1,.5,2\n8,0,1,0\n8,1,.5,4\n",
            "--column name=",
            {"columns": {"name": "plot"}},
            1,
        ),
    ],
)
def test_an_open_question_stops_and_names_the_option_that_settles_it(
    text, message, options, r0, file
):
    with pytest.raises(lh.InputError, match=message):
        lh.analyze(file(text))
    assert lh.analyze(file(text), **options)["R0"][0] == pytest.approx(r0)


def test_age_classes_are_the_columns_of_a_leslie_matrix(file):
    results = lh.analyze(file("age,S,b\n0,500,5\n1,250,10\n2,100,12\n"), age_classes=True)
    assert results["lambda1"][0] == pytest.approx(dense(leslie([5, 10, 12], [0.5, 0.4]))[0])


def test_a_bad_population_is_named_or_skipped(file):
    path = file("name,age,lx,mx\na,0,1,0\na,1,.5,4\nb,0,1,0\nb,1,1.5,4\n")
    with pytest.raises(lh.InputError, match=r"'b': row 5, column C: lx = 1\.5: .*cannot rise"):
        lh.analyze(path)
    results = lh.analyze(path, skip_invalid=True)
    assert results["lambda1"][0] == pytest.approx(2)
    assert np.isnan(results["lambda1"][1]) and "cannot rise" in results["note"][1]


def test_a_dataframe_may_hold_a_life_table():
    frame = pd.DataFrame({"age": [0, 1, 2], "lx": [1, 0.5, 0.25], "mx": [0, 1, 2]})
    assert lh.analyze(frame)["lambda1"][0] == pytest.approx(1)
