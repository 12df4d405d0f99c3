"""The book that `make site` builds, as a reader without a network sees it."""

import re
import shutil
from pathlib import Path

import pytest

import lhtools as lh
from lhtools import companion, explorer, plots, report
from lhtools.files import notebook_paths

ROOT = Path(__file__).parents[2]
CLIPPED_FORMULAS = """[...document.querySelectorAll('article mjx-math')]
    .filter(e => e.getBoundingClientRect().right > innerWidth).map(e => e.textContent)"""
CUT_OFF_CODE = """[...document.querySelectorAll('article pre')]
    .filter(code => code.scrollWidth > code.clientWidth + 1).length"""
UNSIGNED_WIDE_TABLES = """async () => {
    await new Promise(drawn => requestAnimationFrame(() => setTimeout(drawn)));
    return [...document.querySelectorAll('.table-frame')]
        .filter(frame => frame.scrollWidth > frame.clientWidth + 1)
        .filter(frame => frame.previousSibling.hidden).length;
}"""


@pytest.mark.parametrize("link", ["missing.md", "references.md#nobody-1999"])
def test_a_broken_link_or_reference_fails_the_build(sphinx, tmp_path, link):
    (tmp_path / "notebooks").mkdir()
    shutil.copy(ROOT / "notebooks/references.md", tmp_path / "notebooks")
    contents = "```{toctree}\nnotebooks/references\n```"
    (tmp_path / "index.md").write_text(f"# A\n[b](notebooks/{link})\n{contents}\n")
    run = sphinx(tmp_path, tmp_path / "site")
    assert run.returncode != 0 and link.split("#")[-1].removesuffix(".md") in run.stderr


@pytest.mark.parametrize("width", [1280, 375])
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
        assert offline.evaluate(CLIPPED_FORMULAS) == [], notebook.name
        text = notebook.read_text("utf-8")
        assert offline.evaluate(CUT_OFF_CODE) == 0, notebook.name
        assert offline.get_by_text(re.compile("^Next:$")).count() == 0  # the theme has its own
        assert offline.locator("a.right-next").count() == 1
        assert len(pictures) == text.count('"image/png": "')
        assert offline.locator("figcaption").count() == text.count('"caption"')
        assert offline.evaluate(UNSIGNED_WIDE_TABLES) == 0, notebook.name
        links = offline.locator(".downloads a").evaluate_all("all => all.map(a => a.href)")
        offered = {link.rsplit("/", 1)[1] for link in links}
        for figure in (ROOT / "figures").glob(f"{notebook.name[:3]}*.pdf"):
            assert {f"{figure.stem}.{kind}" for kind in ("pdf", "png", "csv")} <= offered


def test_the_reference_has_every_public_function_and_class_and_fits_a_phone(site, offline):
    offline.set_viewport_size({"width": 375, "height": 800})
    offline.goto((site / "docs/reference.html").as_uri())
    entries = offline.evaluate("[...document.querySelectorAll('dt.sig')].map(entry => entry.id)")
    public = {
        f"{module.__name__}.{name}"
        for module in (lh, lh.datasets, plots, companion, explorer, report)
        for name in module.__all__
        if callable(getattr(module, name))
    }
    assert public - set(entries) == {"lhtools.explorer.FigureWidget"}  # it is under companion
    assert "lhtools.models.demography.Demography.biased_pattern" in entries
    assert offline.evaluate("document.documentElement.scrollWidth") <= 375


def test_search_the_download_and_folded_code(site, offline):
    offline.goto((site / "search.html").as_uri() + "?q=pika")
    offline.locator("#search-results").get_by_text("Oli and Dobson’s model").first.click()
    download = offline.locator("a.btn-download-source-button").get_attribute("href")
    original = ROOT / "notebooks/20_oli_dobson_model.ipynb"
    assert (site / "notebooks" / download).read_bytes() == original.read_bytes()
    code = offline.get_by_text("litters").and_(offline.locator("details span")).first
    assert not code.is_visible()
    offline.locator("details", has_text="litters").locator("summary").click()
    assert code.is_visible()


@pytest.mark.parametrize(
    ("words", "chapter"),
    [("Isurus oxyrinchus", "18"), ("Oli–Dobson comparison", "24"), ("Heppell Fig. 1", "31")],
)
def test_search_finds_a_species_and_a_papers_figure(site, offline, words, chapter):
    offline.goto((site / "search.html").as_uri() + f"?q={words}")
    offline.locator(f"#search-results a[href^='notebooks/{chapter}']").first.wait_for()


def test_appendix_1_can_be_filtered_and_keeps_its_header_in_view(site, offline):
    offline.set_viewport_size({"width": 1280, "height": 800})
    offline.goto((site / "notebooks/18_appendix1_populations.html").as_uri())
    frame = offline.locator(".long-table")
    frame.evaluate("frame => frame.scrollTop = 2000")
    heading, box = frame.get_by_text("Ā", exact=True).bounding_box(), frame.bounding_box()
    assert box["y"] - 1 <= heading["y"] < box["y"] + 40
    assert heading["x"] + heading["width"] <= box["x"] + box["width"]
    offline.get_by_label("Filter the rows").fill("turtle caretta")
    expected = lh.datasets.appendix1()["scientific_name"].str.contains("Caretta").sum()
    assert frame.locator("tbody tr:visible").count() == expected > 0


def test_the_how_to_guide_offers_its_examples_and_a_report(site, offline):
    offline.goto((site / "docs/how-to.html").as_uri())
    example = offline.locator("a.download[href$='bats.csv']").first.get_attribute("href")
    assert (site / "docs" / example).read_bytes() == lh.datasets.example("bats.csv").read_bytes()
    offline.get_by_text("Here is that report.").click()
    assert "λ₁" in offline.locator("body").inner_text()


@pytest.mark.parametrize("words", ["LTRE", "extinction risk", "contraception"])
def test_search_knows_the_fields_words(site, offline, words):
    offline.goto((site / "search.html").as_uri() + f"?q={words}")
    offline.locator("#search-results a[href^='notebooks/4']").first.wait_for()


def test_on_a_phone_the_menu_and_the_contents_open(site, offline):
    offline.set_viewport_size({"width": 375, "height": 700})
    offline.goto((site / "notebooks/00_start_here.html").as_uri())
    offline.locator(".secondary-toggle:visible").click()
    offline.locator("dialog[open]").get_by_text("A course for students").click()
    offline.reload()
    offline.locator(".primary-toggle:visible").click()
    offline.locator("dialog[open]").get_by_text("Building a Leslie matrix").click()
    assert offline.url.endswith("02_building_a_leslie_matrix.html")


def test_on_a_desktop_there_is_one_search_box_and_titles_are_short(site, offline):
    offline.goto((site / "docs/equations.html").as_uri())
    assert offline.locator(".search-button-field:visible").count() == 1
    links = offline.locator(".bd-sidenav a").all()
    heights = [link.bounding_box()["height"] for link in links]
    assert len(heights) > 40 and max(heights) < 2 * min(heights)
    offline.locator("mjx-mfrac").first.wait_for()


def test_a_solution_is_folded_with_its_answer(site, offline):
    offline.goto((site / "notebooks/10_table1_model_species.html").as_uri())
    answer = offline.locator(".cell_output").get_by_text("Adult survival ranks first, because")
    assert not answer.is_visible()
    offline.get_by_text("Show the solution").first.click()
    assert answer.is_visible()
