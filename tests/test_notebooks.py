"""The form that every notebook keeps, and the numbers that its prose quotes."""

import ast
import re
from itertools import pairwise

import nbformat
import pytest

from lhtools.io.bundled import notebook_paths

NOTEBOOKS = notebook_paths()
ESSAYS = [path for path in NOTEBOOKS if path.name < "8"]
PUBLIC = {"lhtools", "lhtools.plots", "lhtools.companion", "lhtools.explorer"}
DECIMAL = r"\d+\.\d+(?:e-?\d+)?"


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


def cells_of(path):
    return nbformat.read(path, as_version=4).cells


def shown(cell, kind):
    return [out["data"][kind] for out in cell.get("outputs", []) if kind in out.get("data", {})]


@each(NOTEBOOKS)
def test_each_has_the_common_form(path):
    cells = cells_of(path)
    assert cells[0].source.startswith("# ")
    assert sum("parameters" in cell.metadata.get("tags", []) for cell in cells) == 1
    assert not any(out.get("name") == "stderr" for cell in cells for out in cell.get("outputs", []))
    stray = [text for cell in cells for text in shown(cell, "text/plain")]
    assert not [text for text in stray if re.match(r"Text\(|\[?<matplotlib|\[Text", text)]
    if path != NOTEBOOKS[0]:
        assert f"({path.name})" in NOTEBOOKS[0].read_text("utf-8")
        assert f"({path.name})" in cells_of(NOTEBOOKS[NOTEBOOKS.index(path) - 1])[-1].source


@each(NOTEBOOKS)
def test_each_figure_has_a_caption_and_alternative_text(path):
    cells, figures = cells_of(path), 0
    for cell, following in pairwise(cells):
        if "save_figure(" in cell.source:
            figures += 1
            assert following.source.startswith(f"**Figure {int(path.name[:2])}.{figures}. ")
            assert len(cell.outputs[-1].metadata["image/png"]["alt"].split()) >= 8
    assert figures or path not in ESSAYS


@each(NOTEBOOKS)
def test_only_public_names_are_imported(path):
    code = "\n".join(cell.source for cell in cells_of(path) if cell.cell_type == "code")
    modules = {
        node.module for node in ast.walk(ast.parse(code)) if isinstance(node, ast.ImportFrom)
    }
    assert {name for name in modules if name.startswith("lhtools")} <= PUBLIC
    assert ("Comparison(" in code) == path.name.startswith("8")


@each(ESSAYS)
def test_a_decimal_in_the_prose_is_one_that_the_notebook_shows(path):
    """Apart from the closing sections, which quote the source and suggest other numbers."""
    cells = cells_of(path)
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    prose = re.split("## Against the page|## Things to try", prose)[0]
    prose = re.sub(r"(§|A|Figure )[\d.]+|\]\(.*?\)", "", prose)
    results = [cell.source for cell in cells if cell.cell_type == "code"]
    results += [text for cell in cells for text in shown(cell, "text/html")]
    known = [float(number) for number in re.findall(DECIMAL, " ".join(results))]
    for quoted in re.findall(DECIMAL, prose):
        half_digit = 0.5001 * 10 ** -len(quoted.partition(".")[2])
        assert any(abs(float(quoted) - value) <= half_digit for value in known), quoted


def test_every_reference_is_cited_and_every_citation_is_listed():
    headings = re.findall(
        r"^## (.+)", (NOTEBOOKS[0].parent / "references.md").read_text("utf-8"), re.M
    )
    text = " ".join(path.read_text("utf-8") for path in NOTEBOOKS)
    assert set(re.findall(r"\[([^\[\]]+)\]\(references\.md#", text)) == set(headings)
