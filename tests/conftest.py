import os
import shutil

import pytest
from hypothesis import HealthCheck, settings

from lhtools.applied.io import output

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[*HealthCheck]
)
settings.load_profile("seeded")


@pytest.fixture
def file(tmp_path):
    """Write text or bytes to a file, and give its path."""

    def write(content, name="data.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def page():
    """A page of laptop size in headless Chromium."""
    names = ("chromium", "chromium-browser", "google-chrome")
    program = os.environ.get("LHTOOLS_BROWSER") or next(
        filter(None, map(shutil.which, names)), None
    )
    if not program:
        pytest.skip("no Chromium on PATH: install it, or set LHTOOLS_BROWSER to its path")
    sync_playwright = pytest.importorskip("playwright.sync_api").sync_playwright

    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=quiet)
        yield browser.new_page(viewport={"width": 1366, "height": 768})
        browser.close()


@pytest.fixture
def polars_writes(monkeypatch):
    """A list that gains an item whenever Polars writes a table."""
    if not output._polars_runs():
        pytest.skip("Polars is not installed, or cannot run on this processor")
    import polars

    calls, write_csv = [], polars.DataFrame.write_csv

    def counted(frame, **options):
        calls.append(len(frame))
        return write_csv(frame, **options)

    monkeypatch.setattr(polars.DataFrame, "write_csv", counted)
    return calls


BUILDING_TESTS = ("test_build.py", "test_lab.py", "test_rebuilt_pictures.py")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A test is slow if it needs a browser or the site, replays a release, or runs a build."""
    for item in items:
        fixtures = set(getattr(item, "fixturenames", ()))
        builds = item.path.name in BUILDING_TESTS or "[build " in item.name
        if fixtures & {"page", "site", "sphinx"} or item.path.parent.name == "stored" or builds:
            item.add_marker(pytest.mark.slow)
