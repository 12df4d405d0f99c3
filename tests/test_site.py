"""The book that `make site` builds, as a reader without a network sees it."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from lhtools.io.bundled import notebook_paths

ROOT = Path(__file__).parent.parent


def sphinx(source, out):
    command = [sys.executable, "-m", "sphinx", "-Wqn", "-c", ROOT / "docs/site", source, out]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    out = tmp_path_factory.mktemp("book") / "site"
    run = sphinx(ROOT, out)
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


@pytest.mark.parametrize("link", ["missing.md", "references.md#nobody-1999"])
def test_a_broken_link_or_reference_fails_the_build(tmp_path, link):
    (tmp_path / "notebooks").mkdir()
    shutil.copy(ROOT / "notebooks/references.md", tmp_path / "notebooks")
    contents = "```{toctree}\nnotebooks/references\n```"
    (tmp_path / "index.md").write_text(f"# A\n[b](notebooks/{link})\n{contents}\n")
    run = sphinx(tmp_path, tmp_path / "site")
    assert run.returncode != 0 and link.split("#")[-1].removesuffix(".md") in run.stderr


@pytest.mark.parametrize("width", [1366, 390])
def test_every_chapter_is_whole_and_fits(site, offline, width):
    offline.set_viewport_size({"width": width, "height": 800})
    for notebook in notebook_paths():
        offline.goto((site / "notebooks" / f"{notebook.stem}.html").as_uri())
        offline.wait_for_function("!document.querySelector('.math:not(:has(mjx-container))')")
        assert offline.locator("mjx-merror").count() == 0, notebook.name
        assert offline.evaluate("document.documentElement.scrollWidth") <= width, notebook.name
        pictures = offline.evaluate(
            "[...document.querySelectorAll('article img')].map(i => [i.naturalWidth, i.alt])"
        )
        assert all(size and " " in alt for size, alt in pictures), notebook.name
        text = notebook.read_text("utf-8")
        assert len(pictures) == text.count('"image/png": "')
        assert offline.locator("figcaption").count() == text.count('"caption"')


def test_search_the_download_and_folded_code(site, offline):
    offline.goto((site / "search.html").as_uri() + "?q=pika")
    offline.locator("#search-results").get_by_text("impossible first litter").first.click()
    download = offline.locator("a.btn-download-source-button").get_attribute("href")
    original = ROOT / "notebooks/20_oli_dobson_model.ipynb"
    assert (site / "notebooks" / download).read_bytes() == original.read_bytes()
    code = offline.get_by_text("litters").and_(offline.locator("details span")).first
    assert not code.is_visible()
    offline.locator("details summary").first.click()
    assert code.is_visible()
