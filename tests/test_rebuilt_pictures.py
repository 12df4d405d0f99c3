"""nbval notices a spoilt picture, and neither it nor the build notices the user's settings."""

import os
import shutil
import subprocess
import sys

import matplotlib as mpl
import nbformat
import pytest

from lhtools import plots
from lhtools.cli.notebook_build import choose
from lhtools.companion.outputs import as_png
from lhtools.explorer import Explorer
from lhtools.files import ROOT
from tests.commands import lhtools
from tests.pictures import assert_same_picture

NAME = "10_table1_model_species"
HOSTILE = {
    "axes.formatter.use_mathtext": True,
    "text.parse_math": False,
    "text.color": "white",
    "axes.facecolor": "black",
    "figure.facecolor": "black",
    "savefig.bbox": "tight",
    "savefig.transparent": True,
    "axes.grid": True,
    "xtick.labelsize": 20,
    "lines.linewidth": 5,
}


@pytest.fixture
def checkout(tmp_path):
    """A folder with notebook 10, its files, and all that nbval needs to check them."""
    folder = tmp_path / "checkout"
    for pattern in ("conftest.py", "tests/pictures.py", "notebooks/10_*", "figures/10_*"):
        for path in ROOT.glob(pattern):
            (folder / path.relative_to(ROOT)).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(path, folder / path.relative_to(ROOT))
    return folder


def nbval(folder, **variables):
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "notebooks"]
    options = {"cwd": folder, "capture_output": True, "encoding": "utf-8"}
    return subprocess.run(command, env=os.environ | variables, **options)


@pytest.fixture
def users_settings(tmp_path):
    """Environment variables that lead to a matplotlibrc and to startup files."""
    (startup := tmp_path / "ipython/profile_default/startup").mkdir(parents=True)
    script = (
        "from numpy import *\nimport matplotlib.style as s\ns.use('dark_background')\nzip = 0\n"
    )
    (startup / "00.py").write_text(script)
    (tmp_path / "rc").write_text("".join(f"{key}: {value}\n" for key, value in HOSTILE.items()))
    paths = {"IPYTHONDIR": "ipython", "MATPLOTLIBRC": "rc", "PYTHONSTARTUP": startup / "00.py"}
    return {name: str(tmp_path / path) for name, path in paths.items()}


def test_nbval_passes_with_the_users_settings_and_no_home_folder(checkout, users_settings):
    run = nbval(checkout, **users_settings, HOME=str(checkout / "conftest.py/home"))
    assert run.returncode == 0, run.stdout


def test_the_build_ignores_the_users_settings(tmp_path, users_settings):
    run = lhtools("build", "--only", "10", "--out", tmp_path, env=os.environ | users_settings)
    assert run.returncode == 0, run.stderr
    new, old = ((folder / f"{NAME}.png").read_bytes() for folder in (tmp_path, ROOT / "figures"))
    assert_same_picture(new, old, tmp_path / "difference.png")


def test_nbval_fails_if_one_digit_of_a_label_changes(checkout):
    path = checkout / f"notebooks/{NAME}.ipynb"
    text = path.read_text("utf-8")
    assert text.count("label=name)") == 1
    path.write_text(text.replace("label=name)", "label=name.replace('15', '17'))"), "utf-8")
    run = nbval(checkout)
    assert "2 failed" in run.stdout and "pixels differ" in run.stdout  # the file, and the output
    assert (checkout / f"picture-differences/{NAME}.png").exists()


@pytest.mark.parametrize("suffix", ["png", "pdf"])
def test_nbval_fails_if_a_file_is_another_figure_or_is_cut_short(checkout, suffix):
    path = checkout / f"figures/{NAME}.{suffix}"
    other = (ROOT / "figures/14_fig4_elasticity_triangles.png").read_bytes()
    path.write_bytes(other if suffix == "png" else path.read_bytes()[:-500])
    run = nbval(checkout)
    assert "1 failed" in run.stdout and path.name in run.stdout


def test_a_notebook_run_by_hand_uses_our_style_and_gives_the_users_back(tmp_path, users_settings):
    from nbclient import NotebookClient

    notebook = nbformat.read(choose(["10"])[0], as_version=4)
    check = "import matplotlib as m\nassert m.rcParams['text.color'] == 'white'"
    notebook.cells.append(nbformat.v4.new_code_cell(f"{check} and m.rcParams['font.size'] == 10"))
    variables = {"MATPLOTLIBRC": users_settings["MATPLOTLIBRC"], "LHTOOLS_FIGURES": str(tmp_path)}
    NotebookClient(notebook).execute(env=os.environ | variables | {"JUPYTER_PREFER_ENV_PATH": "1"})
    new, old = ((folder / f"{NAME}.png").read_bytes() for folder in (tmp_path, ROOT / "figures"))
    assert_same_picture(new, old, tmp_path / "difference.png")


def test_the_explorer_and_its_report_look_the_same_whatever_the_settings():
    def pictures():
        view = Explorer("model α = 1 species")
        view.biased.value = True
        view.report.button.click()
        assert "data:image/png" in view.report.page
        return view.canvas.image.value, view.report.page

    with mpl.rc_context(mpl.rcParamsDefault):
        usual = pictures()
    with mpl.rc_context(HOSTILE):
        assert pictures() == usual
        assert mpl.rcParams["text.color"] == "white"


def test_a_logarithmic_axis_and_a_dollar_sign_are_both_drawn_properly():
    figure, (axes,) = plots.panels()
    axes.loglog([1, 1000], [1, 1000])
    title = axes.set_title(plots.legible(r"$5 to $\nonsense^ a head", ""))
    as_png(figure)  # a formula would fail to parse
    ticks = axes.get_xticklabels()
    assert max(tick.get_window_extent().width for tick in ticks) < 50  # and not $\mathdefault{…}$
    assert title.get_text().count("$") == 2
