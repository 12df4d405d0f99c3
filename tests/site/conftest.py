import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session")
def sphinx():
    return _sphinx


def _sphinx(source, out):
    command = [sys.executable, "-m", "sphinx", "-Wqn", "-c", ROOT / "docs/site", source, out]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    out = tmp_path_factory.mktemp("book") / "site"
    run = _sphinx(ROOT, out)
    assert run.returncode == 0, run.stderr
    return out


@pytest.fixture
def offline(page):
    """The page, and a list of whatever it asked the network for."""
    asked = []
    page.route(
        re.compile("^https?:"), lambda route: (asked.append(route.request.url), route.abort())
    )
    yield page
    assert asked == []
