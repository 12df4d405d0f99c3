"""The samples rebuilt from life tables."""

import numpy as np
import pandas as pd
import pytest

import lhtools as lh
from lhtools.cli.notebook_build import build, choose
from lhtools.companion import bootstrap, five_variables, life_table_summary


def test_the_three_quoted_species_have_the_inputs_that_mollet_prints():
    sample = lh.datasets.oli_dobson()
    pika = sample.query("name == 'Pika' and omega == 6").iloc[0]
    assert list(pika[["Sj", "Sa", "F"]]) == pytest.approx([0.111, 0.661, 0.771], abs=6e-4)
    results = lh.analyze(sample).set_index("name")
    growth = results.loc[["Eastern chipmunk", "Waterbuck"], "lambda1"]
    assert list(growth) == pytest.approx([2.619, 0.772], abs=5e-4)
    assert results["Abar"].mean() == pytest.approx(4.89, abs=0.01)


def test_every_life_table_is_in_each_sample_or_has_a_reason():
    left_out = lh.datasets.mammals_left_out()
    samples = {
        "oli_dobson": lh.datasets.oli_dobson(cottontail=True),
        "yearly_life_tables": lh.datasets.mammal_life_tables(),
    }
    for name, sample in samples.items():
        assert len(sample) + (left_out["sample"] == name).sum() == 152
    assert len(lh.datasets.oli_dobson()) == 131 and left_out["reason"].notna().all()


def test_five_variables_give_back_the_model_that_made_a_life_table():
    model = lh.ConstantF(alpha=3, omega=9, sj=0.6, sa=0.8, f=0.7)
    found = five_variables(model.life_table())
    expected = [3, 9, 0.6, 0.8, 0.7, model.leslie().eigenvalues[0].real, model.solve().Abar]
    expected.append(model.leslie().elasticity[0, 2] / model.leslie().elasticity[0].sum())
    assert list(found.values()) == pytest.approx(expected)


@pytest.mark.parametrize(("omega", "sa"), [(2, 0), (3, 0.8), (np.inf, 0.8)])
def test_a_life_table_with_one_two_or_endless_litters_is_reduced(omega, sa):
    table = lh.VitalRates(alpha=2, omega=omega, sj=0.8, sa=sa, m=1.5).life_table()
    model = lh.ConstantF.from_life_table(table)
    assert [model.omega, model.sj, model.sa, model.f] == pytest.approx([omega, 0.8, sa, 1.2])


def test_an_open_last_class_is_averaged_as_if_its_ages_were_written_out():
    lx, mx = [1, 0.4, 0.3, 0.2], [0, 0, 1, 2]
    closed = lh.ConstantF.from_life_table(
        pd.DataFrame({"lx": [*lx, *(0.2 * 0.5 ** np.arange(1, 60))], "mx": mx + [2] * 59})
    )
    table = lh.LifeTable(age=range(4), lx=lx, mx=mx, open_survival=0.5)
    endless = lh.ConstantF.from_life_table(table)
    assert [endless.sj, endless.sa, endless.f] == pytest.approx([closed.sj, closed.sa, closed.f])


def test_another_file_than_the_published_one_is_refused(tmp_path, file):
    failures = build(choose(["25"]), tmp_path, parameters={"life_tables": str(file("age,lx\n"))})
    assert "download it again" in failures["25_rebuilding_the_mammal_sample"]


def test_a_summary_of_a_table_worked_by_hand():
    found = life_table_summary(
        lh.LifeTable(age=[0, 1, 2, 3], lx=[1, 0.5, 0.4, 0.2], mx=[0, 0, 2, 1])
    )
    expected = {"alpha": 2, "last_age": 3, "lambda1": 1, "R0": 1, "Abar": 2.2, "mu1": 2.2}
    expected |= {"mean_adult_survival": 0.5, "mean_F": 0.5 / 0.6, "survivorship_to_alpha": 0.4}
    assert found == pytest.approx(expected | {"expectancy_at_birth": 1.6, "expectancy_at_alpha": 1})


def test_a_bootstrap_interval_of_a_mean_is_about_two_standard_errors():
    values = np.random.default_rng(1).normal(size=400)
    mean, low, high = bootstrap(values)
    assert [mean - low, high - mean] == pytest.approx([1.96 * values.std() / 20] * 2, rel=0.1)


def test_females_that_breed_once_have_no_five_variables():
    with pytest.raises(lh.InputError, match="breed only once"):
        five_variables(lh.LifeTable(age=[0, 1], lx=[1, 0.5], mx=[0, 3]))
