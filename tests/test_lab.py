"""`lhtools lab` copies a whole course, allows large uploads, and keeps the user's settings."""

import json
import os
import re
import shlex
import subprocess
import sys

import pytest

from lhtools.cli.launch import copy_notebooks
from lhtools.files import ROOT

# This replaces the server's main loop, so that it reports its settings and ends.
REPORT_SETTINGS = """
import json
from jupyter_server.serverapp import ServerApp

def report(server):
    names = ("websocket_max_message_size", "headers")
    print(json.dumps([server.web_app.settings.get(name) for name in names]))

ServerApp.start = report
c.ServerApp.ip = "127.0.0.1"
"""


@pytest.mark.parametrize(
    ("configured", "options", "expected"),
    [
        ({"headers": {"X-Mine": "1"}}, [], [2**32, {"X-Mine": "1"}]),
        ({}, ["--ServerApp.tornado_settings={'websocket_max_message_size': 5}"], [5, None]),
    ],
)
def test_the_users_tornado_settings_are_merged_with_ours(tmp_path, configured, options, expected):
    setting = f"c.ServerApp.tornado_settings = {configured}\n"
    (tmp_path / "jupyter_server_config.py").write_text(REPORT_SETTINGS + setting)
    folders = dict.fromkeys(["JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR"], str(tmp_path))
    command = [sys.executable, "-m", "lhtools", "lab", tmp_path / "notebooks", "--no-browser"]
    run = subprocess.run(
        [*command, *options], env=os.environ | folders, capture_output=True, text=True, timeout=120
    )
    assert run.returncode == 0, run.stderr
    assert json.loads(run.stdout.splitlines()[-1]) == expected


def cells_of(path):
    return json.loads(path.read_text("utf-8"))["cells"]


def test_every_link_in_the_copied_notebooks_leads_to_a_copied_file(tmp_path):
    copy_notebooks(tmp_path)
    targets = {
        target
        for path in tmp_path.glob("*.ipynb")
        for cell in cells_of(path)
        if cell["cell_type"] == "markdown"
        for target in re.findall(r"\]\((?!http)([^)#]+)", "".join(cell["source"]))
    }
    assert {"docs/how-to.md", "data/README.md"} <= targets
    assert [target for target in targets if not (tmp_path / target).exists()] == []


def test_the_manuals_recipe_makes_a_handout_without_solutions(tmp_path):
    copy_notebooks(tmp_path)
    recipe = re.search(
        "^jupyter (nbconvert .*)", (ROOT / "docs/notebooks.md").read_text("utf-8"), re.M
    )
    *arguments, pattern = shlex.split(recipe[1])
    chosen = [path.name for path in tmp_path.glob(pattern) if path.name < "13"]
    subprocess.run([sys.executable, "-m", *arguments, *chosen], cwd=tmp_path, check=True)
    removed = 0
    for name in chosen:
        whole, handout = cells_of(tmp_path / name), cells_of(tmp_path / "handout" / name)
        kept = [cell for cell in whole if "solution" not in cell["metadata"].get("tags", [])]
        assert [cell["source"] for cell in handout] == [cell["source"] for cell in kept]
        assert "<details>" not in str(handout)
        removed += len(whole) - len(kept)
    assert removed >= 8
