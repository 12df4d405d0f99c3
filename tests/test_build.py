import os
import resource
import shutil
import signal
import subprocess
import sys
import time

import nbformat
import pandas as pd
import psutil
import pytest

import lhtools as lh
from lhtools.cli.notebook_build import build, choose, typed
from lhtools.cli.publishing import publish
from lhtools.files import ROOT
from tests.commands import lhtools

SAVE = "from lhtools import companion, datasets\ncompanion.save_table(datasets.table1(), '{}')"


def notebooks(folder, **sources):
    for name, cells in sources.items():
        notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, cells)])
        nbformat.write(notebook, folder / f"{name[1:]}.ipynb")
    return choose([], folder)


def contents(folder):
    return {str(p.relative_to(folder)): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_a_failure_is_named_and_spares_the_others_and_the_old_files(tmp_path):
    paths = notebooks(
        tmp_path,
        _01_bad=[SAVE.format("01_bad"), "1 / 0"],
        _02_dies=["import os; os._exit(1)"],
        _03_good=[SAVE.format("03_good")],
    )
    out = tmp_path / "out"
    out.mkdir()
    (out / "01_bad.csv").write_text("old")
    failures = build(paths, out)
    assert list(failures) == ["01_bad", "02_dies"]
    assert failures["01_bad"] == "cell In [2] (1 / 0): ZeroDivisionError: division by zero"
    assert set(contents(out)) == {"01_bad.csv", "03_good.csv", "notebooks/03_good.ipynb"}
    assert (out / "01_bad.csv").read_text() == "old"


def test_two_builds_give_the_same_bytes(tmp_path):
    for run in ("first", "second"):
        (tmp_path / run).mkdir()
        command = ["build", "--out", "out", "--only", "13", "40_explorer"]
        assert lhtools(*command, cwd=tmp_path / run).returncode == 0
    first = contents(tmp_path / "first/out")
    assert {"40_explorer.png", "40_explorer.pdf", "40_explorer.csv"} < set(first)
    assert first == contents(tmp_path / "second/out")


@pytest.mark.parametrize("interruption", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_keeps_the_old_files_and_leaves_no_kernel(tmp_path, interruption):
    (tmp_path / "44_stochastic_elasticities.png").write_text("old")
    before = contents(tmp_path)
    command = [sys.executable, "-m", "lhtools", "build", "--out", tmp_path, "--only", "44", "19"]
    allow = lambda: signal.signal(signal.SIGINT, signal.default_int_handler)  # noqa: E731
    with psutil.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=allow) as process:
        while not any(child.cpu_times().user > 1.5 for child in process.children()):
            assert process.poll() is None
            time.sleep(0.05)
        kernels = process.children(recursive=True)
        process.send_signal(interruption)
        message = process.communicate(timeout=120)[1]
    assert process.returncode == 130 and "Interrupted" in message and "Traceback" not in message
    assert not any(kernel.is_running() for kernel in kernels)
    assert contents(tmp_path) == before and len(list(tmp_path.iterdir())) == 1


def test_a_full_folder_keeps_the_old_files(tmp_path):
    (tmp_path / "10_table1_model_species.png").write_text("old")
    before = contents(tmp_path)
    full = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (60_000, 60_000))  # noqa: E731
    run = lhtools("build", "--out", tmp_path, "--only", "10", preexec_fn=full)
    assert run.returncode == 1 and "Traceback" not in run.stderr
    assert f"cannot write {tmp_path}/10_table1_model_species.png" in run.stderr
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--out", "file/inside"], "cannot write in file/inside"),
        (["--only", "77"], "no notebook is called '77'"),
        (["--only", "12", "-p", "alpha", "2"], "give --out"),
        (["--only", "12", "--out", "x", "-p", "beta", "2"], "no chosen notebook takes 'beta'"),
    ],
)
def test_a_bad_request_is_refused_before_any_work(arguments, message, tmp_path):
    (tmp_path / "file").touch()
    run = lhtools("build", *arguments, cwd=tmp_path)
    assert run.returncode == 2 and message in run.stderr


@pytest.mark.slow
def test_the_notebooks_of_mollet_2005_run_with_other_parameters(tmp_path):
    parameters = {
        **{"alpha": 5, "omega": 25, "s1": 0.87, "sj": 0.87, "sa": 0.95, "life_spans": [2, 4.5, 20]},
        **{"alpha_contours": [1, 3], "ratio_contours": [3], "endless_omega": 100, "shapes": [3]},
        **{"extra_species": [{"alpha": 3, "omega": 9, "sj": 0.6, "sa": 0.8, "m": 1}]},
        **{"group": "turtle", "example_row": 92, "cycle_years": 3, "movers_shown": 2},
    }
    assert build(choose(["1", "81"]), tmp_path, parameters=parameters) == {}
    ways = pd.read_csv(tmp_path / "12_fig2_worked_example.csv").set_index(["census", "method"])
    assert ways.loc[("post", "plain entry sums"), "juvenile"] == pytest.approx(0.6152, abs=5e-5)
    assert ways.loc[("pre", "eq. A2.9"), "juvenile"] == pytest.approx(0.5753, abs=5e-5)
    assert set(pd.read_csv(tmp_path / "11_fig1_ratio_contours.csv").iloc[:, 0]) == {2, 4.5, 20}
    audit = "comparisons/81_mollet2005_tables.csv"  # always of the manuscript's own case
    assert (tmp_path / audit).read_bytes() == (ROOT / "figures" / audit).read_bytes()


@pytest.mark.slow
def test_a_file_takes_the_place_of_the_rebuilt_sample(tmp_path):
    parameters = {"data_file": str(lh.datasets.example("constant_f.csv"))}
    assert build(choose(["2", "83"]), tmp_path, parameters=parameters) == {}
    table = pd.read_csv(tmp_path / "21_oli_dobson_fig1.csv")
    assert list(table["data"]) == ["Data: 2 populations from constant_f.csv"] * 2
    assert list(table.loc[1, ["reported_E_m", "reported_E_Sj", "reported_E_Sa"]]) == pytest.approx(
        [0.705, 0.227, 0.068], abs=5e-4
    )


@pytest.mark.slow
def test_a_file_takes_the_place_of_the_yearly_life_tables(tmp_path, file):
    rows = lh.datasets.appendix1().set_index("row").loc[[94, 103, 106, 131]]
    tables = [
        lh.VitalRates.from_table(row)
        .life_table()
        .to_frame()[["age", "lx", "mx"]]
        .assign(name=row["name"], order=row["order"])
        for _, row in rows.iterrows()
    ]
    parameters = {"data_file": str(file(pd.concat(tables).to_csv(index=False)))}
    assert build(choose(["31", "32", "33", "35", "84"]), tmp_path, parameters=parameters) == {}
    table = pd.read_csv(tmp_path / "31_heppell_fig1.csv")
    assert list(table["group"]) == ["ungulates", "ungulates", "carnivores", "rodents"]
    assert list(table["lambda1"].round(4)) == [0.9604, 0.993, 1.1293, 1.0769]
    assert set(table["data"]) == {"Data: 4 populations from data.csv"}


def test_a_long_build_needs_few_open_files(tmp_path):
    """macOS allows 256. With 100, a dozen notebooks are enough to show a leak."""
    notebooks(tmp_path, **{f"_{number:02}_one": ["1"] for number in range(12)})
    script = "import sys, pathlib as p, lhtools.cli.notebook_build as b; here = p.Path()\n"
    script += "sys.exit(b.build(b.choose([], here), here / 'out', jobs=2) or None)"
    few = lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (100, 100))  # noqa: E731
    run = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, preexec_fn=few)
    assert run.returncode == 0
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["notebooks"]


def test_parameters_from_the_command_line_get_their_type():
    texts = {"alpha_contours": "1,2,5", "orders": "Cetacea, Rodentia", "shapes": "3"}
    texts |= {"data_file": "a,b.csv", "omega": "inf", "ratio_contours": "[2.5]"}
    assert typed(texts, choose([])) == {
        **{"alpha_contours": [1, 2, 5], "orders": ["Cetacea", "Rodentia"], "shapes": [3]},
        **{"data_file": ["a", "b.csv"], "omega": float("inf"), "ratio_contours": [2.5]},
    }


def test_a_file_whose_name_has_a_comma_is_one_file(file):
    path = str(file("", "a,b.csv"))
    assert typed({"data_file": path}, choose(["41"])) == {"data_file": path}


def test_a_notebook_that_exits_has_failed(tmp_path):
    paths = notebooks(tmp_path, _01_exits=[SAVE.format("01_a"), "import sys; sys.exit()", "1"])
    assert build(paths, tmp_path / "out") == {"01_exits": "cell In [2] called sys.exit()"}
    assert contents(tmp_path / "out") == {}


def test_if_one_file_cannot_be_replaced_all_the_old_ones_are_kept(tmp_path):
    paths = notebooks(tmp_path, _01_three=[SAVE.format(f"01_{name}") for name in "abc"])
    (tmp_path / "out/01_c.csv").mkdir(parents=True)
    (tmp_path / "out/01_a.csv").write_text("old")
    assert "cannot write" in build(paths, tmp_path / "out")["01_three"]
    assert contents(tmp_path / "out") == {"01_a.csv": b"old"}


def test_the_folder_of_a_killed_build_is_removed_but_that_of_a_running_one_is_not(tmp_path):
    with subprocess.Popen([sys.executable, "-c", ""]) as ended:
        ended.wait()
    killed, running = (tmp_path / f".building-{pid}-abc" for pid in (ended.pid, os.getpid()))
    for folder in (killed, running, tmp_path / ".building-older"):
        (folder / "10").mkdir(parents=True)
    assert build([], tmp_path) == {}
    assert list(tmp_path.iterdir()) == [running]


@pytest.mark.parametrize("damage", [None, "cut short", "another figure", "another picture"])
def test_an_old_pdf_is_kept_only_if_it_is_whole_and_its_picture_is_unchanged(tmp_path, damage):
    shipped = ROOT / "figures/10_table1_model_species"
    png, pdf = (shipped.with_suffix(suffix).read_bytes() for suffix in (".png", ".pdf"))
    old_pdf = {
        "cut short": pdf[:-100],
        "another figure": (ROOT / "figures/34_heppell_fig4.pdf").read_bytes(),
    }.get(damage, pdf.replace(b"%PDF-1.4", b"%PDF-1.5"))
    old_png = png + b" " if damage == "another picture" else png
    for name, content in {
        "new.png": png,
        "new.pdf": pdf,
        "a.png": old_png,
        "a.pdf": old_pdf,
    }.items():
        (tmp_path / name).write_bytes(content)
    publish({tmp_path / f"new.{kind}": tmp_path / f"a.{kind}" for kind in ("png", "pdf")})
    assert old_pdf != pdf and (tmp_path / "a.pdf").read_bytes() == (pdf if damage else old_pdf)


def test_a_later_audit_does_not_judge_the_tables_of_a_changed_notebook(tmp_path):
    assert build(choose(["12"]), tmp_path, parameters={"m": 3}) == {}
    assert build(choose(["81"]), tmp_path) == {}
    audit = "comparisons/81_mollet2005_tables.csv"
    assert (tmp_path / audit).read_bytes() == (ROOT / "figures" / audit).read_bytes()


def test_make_sets_up_again_in_a_copied_or_renamed_checkout(tmp_path):
    for name in ("Makefile", "requirements.txt", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / ".venv").mkdir()
    for folder, is_stale in ((ROOT, True), (tmp_path.resolve(), False)):
        (tmp_path / ".venv/installed").write_text(f"{folder}\n")
        plan = subprocess.run(["make", "-n", "setup"], cwd=tmp_path, capture_output=True, text=True)
        assert ("-m venv --clear .venv" in plan.stdout) == is_stale
