"""The map from each source's figures and tables to the notebooks, and the chapters' titles."""

import re
from pathlib import Path

import nbformat
import pytest

from lhtools.files import notebook_paths

ROOT = Path(__file__).parent.parent
NOTEBOOKS = {path.name: nbformat.read(path, as_version=4).cells for path in notebook_paths()}
TITLES = {name: cells[0].source.splitlines()[0][2:] for name, cells in NOTEBOOKS.items()}
PAGES = {
    "README": (ROOT / "README.md").read_text("utf-8"),
    "home page": (ROOT / "index.md").read_text("utf-8"),
    "notebook 00": "\n".join(cell.source for cell in NOTEBOOKS["00_start_here.ipynb"]),
}


def numbered(kind, count):
    return [f"{kind} {number}" for number in range(1, count + 1)]


# Counted in the papers themselves.
ITEMS = {
    "Mollet 2005": numbered("Fig.", 5) + numbered("Table", 3) + numbered("Appendix", 2),
    "Mollet 2004": numbered("Fig.", 3) + numbered("Table", 1),
    "Mollet 2004, Appendix": ["Appendix 2"],
    "Heppell et al. 2000": numbered("Fig.", 4) + numbered("Table", 1),
}


def map_in(page):
    """Return the source, title, notebook and description of each row of the map."""
    row = r"^\| ((?:Mollet|Heppell)[^|]*) \| \[(.*?)\]\((?:notebooks/)?(.*?)\) \| (.*) \|$"
    return re.findall(row, PAGES[page], re.MULTILINE)


@pytest.mark.parametrize("page", PAGES)
def test_the_map_is_complete_and_the_same_everywhere(page):
    listed = [(source, title.partition(":")[0]) for source, title, *_ in map_in(page)]
    assert listed == [(source, item) for source, items in ITEMS.items() for item in items]
    assert map_in(page) == map_in("README")
    assert all(TITLES[notebook] == title for _, title, notebook, _ in map_in(page))


@pytest.mark.parametrize("page", ["README", "home page"])
def test_the_gallery_shows_every_notebook_of_the_map(page):
    pictures = re.findall(
        r'<img src="(figures/(\w+?)(?:_original_sample)?\.png)".*?\(notebooks/\2\.ipynb\)',
        PAGES[page],
    )
    assert {f"{name}.ipynb" for _, name in pictures} == {row[2] for row in map_in(page)}
    assert all((ROOT / path).exists() for path, _ in pictures)


def test_each_numbered_figure_has_its_own_file_and_the_sources_number():
    for source, title, notebook, _ in map_in("README"):
        if title.startswith("Fig."):
            cells = [cell.source for cell in NOTEBOOKS[notebook]]
            caption = f"**{title.partition(':')[0]} of {source[:-4]}({source[-4:]})."
            (place,) = [place for place, text in enumerate(cells) if text.startswith(caption)]
            suffix = "_original_sample" if notebook[:2] in ("31", "32", "33") else ""
            assert f'"{notebook.removesuffix(".ipynb")}{suffix}"' in cells[place - 1]


def test_each_next_link_uses_the_chapters_title():
    for name, following in zip(NOTEBOOKS, list(NOTEBOOKS)[1:], strict=False):
        assert NOTEBOOKS[name][-1].source.endswith(f"**Next:** [{TITLES[following]}]({following})")
        assert sum(cell.source.count("**Next") for cell in NOTEBOOKS[name]) == 1
