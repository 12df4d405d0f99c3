"""The site's live figures, on the pages that hold them."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lhtools as lh
from lhtools.files import notebook_paths

PAGES = {
    "notebooks/00_start_here.html": "ages",
    "notebooks/11_fig1_ratio_contours.html": "contours",
    "notebooks/12_fig2_worked_example.html": "censuses",
    "notebooks/13_fig3_bias_triangles.html": "bias",
    "notebooks/14_fig4_elasticity_triangles.html": "spans",
    "notebooks/15_fig5_pseudo_stochastic.html": "stationary",
    "notebooks/24_oli_dobson_table1.html": "correction",
    "notebooks/34_heppell_fig4.html": "minimal",
}
MOVE = """(values) => {
    const figure = document.querySelector('live-figure');
    for (const [name, value] of Object.entries(values)) {
        figure.slider(name)[typeof value === 'boolean' ? 'checked' : 'value'] = value;
        figure.slider(name).dispatchEvent(new Event('input', {bubbles: true}));
    }
    return [figure.numbers, figure.querySelector('.line').textContent];
}"""


def by_python(line):
    *statements, result = line.split("; ")
    names = {"lh": lh}
    exec("\n".join(statements), names)
    return np.hstack(eval(result, names))


def test_the_script_solves_as_python_does(site, offline):
    rng, count = np.random.default_rng(0), 600
    alpha = rng.uniform(1, 25, count)
    rates = lh.VitalRates(
        alpha=alpha,
        omega=alpha + rng.choice([0, 0.5, 7.3, 60, 900, np.inf], count),
        s1=rng.uniform(0.05, 1, count),
        sj=rng.uniform(0.7, 1, count),
        sa=rng.choice([0, 0.3, 0.8, 0.99, 1], count),
        m=rng.lognormal(0, 1, count),
    )
    # Where Sa is at or near λ₁, the printed Ā is ∞ − ∞.
    level = rates[np.isfinite(rates.omega) & (rates.sa > 0)]
    level = level.with_growth(level.sa * (1 + rng.choice([0, 1e-9, -1e-5, 1e-4], level.sa.size)))
    offline.goto((site / "notebooks/00_start_here.html").as_uri())
    for some in (rates, level):
        cases = [
            dict(zip(vars(some), row, strict=True))
            for row in np.transpose([*vars(some).values()]).tolist()
        ]
        found = offline.evaluate("cases => cases.map(c => Object.values(solve(c)).flat())", cases)
        solved = some.solve()
        sums = [*solved.biased_pattern("post"), *solved.biased_pattern("pre")]
        expected = np.transpose([solved.lambda1, solved.Abar, *solved.pattern, *sums])
        np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("name", PAGES)
def test_the_line_of_python_gives_the_figures_numbers(site, offline, name):
    offline.goto((site / name).as_uri())
    sliders = offline.evaluate(f"FIGURES.{PAGES[name]}.sliders")
    rng, lines = np.random.default_rng(1), set()
    ends = [{key: one[end] for key, one in sliders.items()} for end in (2, 3)]
    drawn = [{key: rng.uniform(*one[2:4]) for key, one in sliders.items()} for _ in range(30)]
    groups = offline.locator("live-figure [name=kind] option").all_inner_texts()
    for values in drawn if groups else []:
        values |= {"kind": str(rng.choice(groups)), "stationary": bool(rng.integers(2))}
    for values in ends + drawn:
        numbers, line = offline.evaluate(MOVE, values)  # no wait: it must be drawn in the event
        assert "NaN" not in offline.locator("live-figure").inner_html(), values
        if not line:
            assert "λ₁ must exceed adult survival" in offline.locator(".words").inner_text()
            continue
        assert numbers == pytest.approx(by_python(line), rel=1e-9, abs=1e-9), line
        lines.add(line)
    assert len(lines) > 15
    assert not offline.locator("live-figure + * img").is_visible()


@pytest.mark.parametrize("name", PAGES)
def test_without_scripts_the_still_picture_shows(site, page, name):
    plain = page.context.browser.new_page(java_script_enabled=False)
    plain.goto((site / name).as_uri())
    assert plain.locator("live-figure + * img").is_visible()


def test_every_slider_of_the_papers_notebooks_is_on_the_site():
    for path in notebook_paths():
        for cell in json.loads(path.read_text("utf-8"))["cells"]:
            has_widget = "Its sliders appear" in str(cell.get("outputs"))
            if has_widget and path.name < "36":
                kind = PAGES[f"notebooks/{path.stem}.html"]
                assert f"live-{kind}" in cell["metadata"]["tags"]


@pytest.mark.parametrize("width", [1280, 375])
def test_a_newcomer_finds_a_population_halves_life_spans_and_downloads(site, offline, width):
    offline.set_viewport_size({"width": width, "height": 800})
    offline.goto((site / "notebooks/14_fig4_elasticity_triangles.html").as_uri())
    populations = lh.datasets.appendix1()
    whale = populations[populations["name"].str.contains("killer whale", case=False)].iloc[0]
    offline.get_by_label("Find a population").select_option(str(whale["row"]))
    described = offline.locator(".pointed").inner_text()
    assert whale["scientific_name"] in described and f"ω = {whale['omega']:g}" in described

    ring = offline.locator(".ring circle")
    ring.scroll_into_view_if_needed()
    box = ring.bounding_box()
    offline.get_by_label("Find a population").select_option("")
    offline.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    assert offline.locator(".pointed").inner_text() == described

    offline.locator("live-figure [name=kind]").select_option("seabirds")
    for _ in range(10):
        offline.get_by_role("slider", name="Multiply life spans").press("ArrowLeft")
    assert "first in 6 of 46 seabirds, compared with 42" in offline.locator(".words").inner_text()
    with offline.expect_download() as download:
        offline.get_by_text("Download these numbers").click()
    table = pd.read_csv(Path(download.value.path()))
    assert (len(table), (table["Abar"] > 2 * table["alpha"]).sum()) == (46, 6)


def test_by_keyboard(site, offline):
    offline.goto((site / "notebooks/00_start_here.html").as_uri())
    words = offline.locator("live-figure .words")
    assert "Largest elasticity: juvenile survival." in words.inner_text()
    offline.get_by_role("slider", name="mean age of mothers").press("End")
    assert "Largest elasticity: adult survival." in words.inner_text()


def test_by_touch_on_a_phone(site, page):
    phone = page.context.browser.new_page(has_touch=True, viewport={"width": 375, "height": 700})
    phone.goto((site / "notebooks/00_start_here.html").as_uri())
    last_shark = lh.datasets.appendix1().set_index("row").loc[62]
    phone.locator(".panels svg").first.locator("> path").nth(61).tap(force=True)
    assert last_shark["name"] in phone.locator(".pointed").inner_text()
    slider = phone.get_by_role("slider", name="age at first reproduction")
    slider.tap()
    assert 15 < float(slider.input_value()) < 21
