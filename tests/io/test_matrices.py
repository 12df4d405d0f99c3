import re
import warnings

import numpy as np
import pandas as pd
import pytest
import rdata

import lhtools as lh
from lhtools.applied.io.formats import r_data
from tests.reference import dense

POST, PRE = "0,2.7,3.6\n0.2,0,0\n0,0.9,0\n", "0,0.6,1.2\n0.9,0,0\n0,0.6,0\n"


def labelled(top, *sides):
    return top + "".join(f"{s},{row}\n" for s, row in zip(sides, POST.split(), strict=True))


@pytest.mark.parametrize(
    "text",
    [
        POST,
        PRE,
        POST.replace(",", " "),
        POST.replace(",", ";").replace(".", ","),
        "Table 1\n\n" + POST + "\nAfter Smith 1990\n",
        POST.replace("\n", "\n\n"),
        "V1,V2,V3\n" + POST,
        "0,1,2\n" + POST,
        labelled(",young,middle,old\n", "young", "middle", "old"),
        labelled('"","V1","V2","V3"\n', '"1"', '"2"', '"3"'),
        labelled(",1,2,3\n", 1, 2, 3),
        labelled("age,0,1,2\n", 0, 1, 2),
        labelled("1,2,3\n", 1, 2, 3),
        labelled("", "a", "b", "c"),
        ",c,a,b\na,3.6,0,2.7\nb,0,0.2,0\nc,0,0,0.9\n",
    ],
)
def test_a_leslie_matrix_gives_the_unbiased_pattern_whatever_its_form(text, file):
    row = lh.analyze(file(text)).iloc[0]
    assert [row["lambda1"], row["R0"], row["Abar"]] == pytest.approx([1.0702614, 1.188, 2.528573])
    assert row["En_Sj"] == pytest.approx(2 / 3.528573)
    assert re.findall(r"\(\d, \d\)", row["note"]) == ["(1, 2)", "(1, 3)"]


@pytest.mark.parametrize(("text", "census", "young"), [(POST, "post", 2), (PRE, "pre", 1)])
def test_the_census_adds_the_plain_sums(text, census, young, file):
    elasticity = dense(np.loadtxt(text.splitlines(), delimiter=","))[1]
    below = np.diag(elasticity, -1)
    sums = lh.analyze(file(text), census=census).loc[0, ["Eb_m", "Eb_Sj", "Eb_Sa"]]
    assert list(sums) == pytest.approx(
        [elasticity[0].sum(), below[:young].sum(), below[young:].sum()]
    )


def test_a_stage_matrix_with_no_census_gives_what_needs_none():
    row = lh.analyze(lh.datasets.example("stage_matrix.csv")).iloc[0]
    moduli = np.sort(np.abs(np.linalg.eigvals([[0, 0, 1.5], [0.4, 0.5, 0], [0, 0.2, 0.85]])))
    assert row["R0"] == pytest.approx(0.4 * 0.2 / 0.5 / 0.15 * 1.5)
    assert row["damping_ratio"] == pytest.approx(moduli[-1] / moduli[-2])
    pre = lh.analyze(lh.datasets.example("stage_matrix.csv"), census="pre").iloc[0]
    assert pre["alpha"] == pytest.approx(3.901, abs=5e-4)
    assert np.isnan(row["En_m"]) and f"--census pre gives {pre['E_Sj']:.4g} for juv" in row["note"]
    assert row["E_m"] == pytest.approx(1 / 8.048021)


def test_the_first_entry_of_a_stage_matrix_needs_a_choice(file):
    path = file(".5,0,2\n.25,.5,0\n0,.25,.5\n")
    with pytest.raises(lh.InputError, match="--first-entry"):
        lh.analyze(path)
    assert lh.analyze(path, first_entry="survival")["R0"][0] == pytest.approx(1)
    assert lh.analyze(path, first_entry="fertility")["R0"][0] == pytest.approx(1)
    assert lh.analyze(path, first_entry="survival")["mu1"][0] == pytest.approx(6)
    assert lh.analyze(path, first_entry="fertility")["mu1"][0] == pytest.approx(3)


def test_births_may_enter_several_classes(file):
    path = file("0,0,2\n.25,0,3\n0,.5,0\n")
    with pytest.raises(lh.InputError, match="--fertility-rows"):
        lh.analyze(path)
    assert lh.analyze(path, fertility_rows=(1, 2))["R0"][0] == pytest.approx(1.75)


def test_several_matrices_are_all_read(file):
    assert list(lh.analyze(file(f"wet\n{POST}\ndry\n{PRE}"))["name"]) == ["wet", "dry"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,2\n-0.5,0\n", "row 2, column A.*negative"),
        ("0,1,2\n.5,,0\n0,.5,0\n", "row 2, column B.*--blank-is-zero"),
        ("0,0\n.5,.5\n", "no fertility"),
        ("0,0,2\n.5,0,0\n0,0,.5\n", "cannot be reached"),
        ("0,1,2.5\n.5,0,0\n", "2 × 3.*not a square"),
        (POST + "\n0,1,2.5\n.5,0,0\n", "not a square"),
    ],
)
def test_a_bad_matrix_is_refused_by_its_cause(text, message, file):
    with pytest.raises(lh.InputError, match=message):
        lh.analyze(file(text))


def record(a, births):
    a, births = np.array(a, dtype=float), np.array(births, dtype=float)
    return {"matA": a, "matU": a - births, "matF": births, "matC": np.zeros_like(a)}


RECORDS = [
    record([[0, 2], [0.5, 0]], [[0, 2], [0, 0]]),
    record([[0.5, 2], [0.25, 0.5]], [[0, 2], [0, 0]]),
    record([[0, np.nan], [0.5, 0]], [[0, 2], [0, 0]]),
    record([[0.5, 0], [0.5, 0.5]], [[0, 0], [0, 0]]),
]
SPECIES = ["Aus bus", "Cus dus", "Eus fus", "Gus hus"]


def check_comadre(results):
    assert list(results["species"]) == list(results["name"]) == SPECIES
    assert list(results["R0"][:2]) == pytest.approx([1, 2])
    assert "missing entries" in results["note"][2] and "no fertility" in results["note"][3]


def test_comadre_as_a_plain_list(tmp_path):
    metadata = pd.DataFrame({"MatrixID": [11.0, 12.0, 13.0, 14.0]})
    metadata["SpeciesAccepted"] = pd.Series(SPECIES, dtype="string")
    with warnings.catch_warnings(action="ignore"):
        rdata.write_rda(tmp_path / "db.RData", {"comadre": {"metadata": metadata, "mat": RECORDS}})
    results = lh.analyze(tmp_path / "db.RData")
    check_comadre(results)
    assert list(results["matrix_id"]) == ["11", "12", "13", "14"]


def test_comadre_as_an_s4_object(file, monkeypatch):
    """rdata cannot write S4, so it is given the objects that it makes of one."""
    from types import SimpleNamespace

    slot = pd.DataFrame(
        {"SpeciesAccepted": SPECIES, "mat": [SimpleNamespace(**r) for r in RECORDS]}
    )
    monkeypatch.setattr(r_data, "_parse_objects", lambda _: {"db": SimpleNamespace(data=slot)})
    check_comadre(lh.analyze(file(b"RDX3\n", "db.rda")))


def test_other_r_data_is_refused(tmp_path):
    rdata.write_rda(tmp_path / "x.rda", {"x": np.arange(3.0)})
    with pytest.raises(lh.InputError, match="no table in it"):
        lh.analyze(tmp_path / "x.rda")
