"""Files that invite a wrong reading: each gives the right answer, or stops with the way out."""

import pandas as pd
import pytest

import lhtools as lh
from tests.commands import lhtools

RATES = "alpha,omega,Sj,Sa,m"  # with 1,1,.5,0,4 a female breeds once, and R₀ = 4·S₁


@pytest.mark.parametrize(
    ("text", "options", "r0"),
    [
        (
            "age,lx_low,mx_low,lx_mid,mx_mid,lx_SE,mx_se\n0,1,0,1,0,1,0\n1,.5,2,.5,4,.5,6\n",
            {},
            [1, 2, 3],
        ),
        ("age,lxA,mxA,lxB,mxB\n0,1,0,1,0\n1,.5,2,.5,4\n", {}, [1, 2]),
        ("age,lx,lx_low,mx,mx_low\n0,1,1,0,0\n1,.5,.4,2,1\n", {}, [1]),
        ("year,age,lx,mx\n2001,0,1,0\n2001,1,.5,2\n2002,0,1,0\n2002,1,.5,4\n", {}, [1, 2]),
        ("year,age,lx,mx\n2001,0,1,0\n2002,1,.5,2\n", {}, [1]),
        ("age,lx,mx\n---,--,--\n0,1,NA\n1,.5,NA\n2 and older,.25,2\n", {}, [1]),
        ("age,px (x to x+1),mx\n0,1,0\n1,.5,0\n2,.4,2\n", {}, [1]),
        (f"{RATES},S0\n1,1,.5,0,4,.25\n", {}, [1]),
        (f"{RATES}\n1,1,.5,0,4\n", {"s1": 0.25}, [1]),
        (f"{RATES},Calf survival\n1,1,.5,0,4,.25\n", {"columns": {"S1": ""}}, [2]),
        ("2001\n0,2,4\n.5,0,0\n0,.5,0\n", {}, [2]),
        (",a,b,c\na,-,2,4\nb,.5,-,-\nc,-,.5,-\n", {"blank_is_zero": True}, [2]),
        ("0,.5,0\n2,0,.5\n4,0,0\n", {"classes_from": "rows"}, [2]),
    ],
)
def test_the_right_answer(text, options, r0, file):
    assert list(lh.analyze(file(text), **options)["R0"]) == pytest.approx(r0)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "age,lx_a,mx_a,lx_b,mx_b,lx_east,mx_eats\n0,1,0,1,0,1,0\n1,.5,2,.5,2,.5,2\n",
            "lacks its own",
        ),
        ("age,lx,mx\n0,1,0\n1,.5,2\nage,lx,mx\n2,.4,2\n", "delete the header between"),
        ("site,age,lx,mx\nN,0,1,0\nN,1,.5,2\nNo,2,.4,2\n", "spell their names alike"),
        ("age,qx,mx\n0,0,0\n1,.2,2\n2,1,0\n", "--survival into or --survival out"),
        ("x,nx,Fx\n0,1000,0\n1,500,600\n", "total young"),
        ("age,cumulative mortality,mx\n0,0,0\n1,.5,2\n", "qx for yearly mortality"),
        ("age,lx,fecundity (male + female)\n0,1,0\n1,.5,2\n", "daughters per female"),
        (f"{RATES},Calf survival\n1,1,.5,0,4,.25\n", '--column "S1=Calf survival"'),
        (f"{RATES}\n1,1,0.5 ± 0.1,0,4\n", "Sj_sd"),
        ("rate,Mean,SD\nalpha,2,.3\nomega,9,2\nSj,.7,.1\nSa,.9,.1\nm,1,.2\n", "not a population"),
        ("0,.5,0\n0,0,.7\n.3,0,.65\n", "--classes-from rows"),
        (".9,.7,0\n0,0,.5\n.9,0,0\n", "Newborns must be the first"),
    ],
)
def test_a_stop(text, message, file):
    with pytest.raises(lh.InputError, match=message):
        lh.analyze(file(text))


def test_a_deviation_is_in_the_unit_of_its_rate(file):
    percent = lh.analyze(file("alpha,omega,Sj (%),Sa,m,Sj_sd\n2,9,70,.9,1,0.4\n"), draws=50)
    plain = lh.analyze(file(f"{RATES},Sj_sd\n2,9,.7,.9,1,0.004\n"), draws=50)
    pd.testing.assert_frame_equal(percent, plain, rtol=1e-12)


def test_out_does_not_pass_text_off_as_a_workbook(tmp_path):
    run = lhtools("analyze", lh.datasets.example("rates.csv"), "--out", tmp_path / "out.ods")
    assert run.returncode == 2 and not (tmp_path / "out.ods").exists()
