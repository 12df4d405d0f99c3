"""The form that every notebook keeps, and the numbers that its prose quotes."""

import ast
import re
from itertools import pairwise

import nbformat
import pytest

from lhtools.cli.notebook_build import build, choose
from lhtools.files import notebook_paths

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
    cells, figures, ours = cells_of(path), 0, 0
    for cell, following in pairwise(cells):
        if "save_figure(" in cell.source and cell.outputs:  # some draw only a reader's own data
            figures += 1
            if not following.source.startswith("**Fig. "):  # the source's own figure
                ours += 1
                assert following.source.startswith(f"**Figure {int(path.name[:2])}.{ours}. ")
            assert len(cell.outputs[-1].metadata["image/png"]["alt"].split()) >= 8
    assert figures or path not in ESSAYS
    if figures:
        assert f"[Go to the figure]({path.name}#The-figure)" in cells[0].source + cells[1].source
        assert any("## The figure" in cell.source.splitlines() for cell in cells)


@each(NOTEBOOKS)
def test_only_public_names_are_imported(path):
    code = "\n".join(cell.source for cell in cells_of(path) if cell.cell_type == "code")
    modules = {
        node.module for node in ast.walk(ast.parse(code)) if isinstance(node, ast.ImportFrom)
    }
    assert {name for name in modules if name.startswith("lhtools")} <= PUBLIC
    assert ("Comparison(" in code) == path.name.startswith("8")


def decimals_in(text):
    return re.findall(DECIMAL, re.sub(r"(§|A|Figures? |Fig\. )[\d.]+|\]\(.*?\)|`.*?`", "", text))


def quoted_decimals(cells):
    """Each decimal of the prose, with the inputs that the code holds and the results beside it.

    The opening may quote any result. The closing sections quote the source, and are left out.
    """
    code = [number for number, cell in enumerate(cells) if cell.cell_type == "code"]
    visible = [cells[n].source for n in code if not cells[n].metadata.get("jupyter")]
    inputs = set(decimals_in(" ".join(visible)))
    for place, cell in enumerate(cells):
        prose, *closing = re.split("## Comparison with the source|## Things to try", cell.source)
        if cell.cell_type == "markdown":
            with_results = [n for n in code if shown(cells[n], "text/html")]
            beside = [n for n in with_results if n < place][-1:] if place else with_results
            results = " ".join(text for n in beside for text in shown(cells[n], "text/html"))
            yield from ((text, inputs, decimals_in(results)) for text in decimals_in(prose))
            if closing:
                return


def supported(quoted, inputs, results):
    """An input, or a rounded result. One digit matches too much, so it must be shown as it is."""
    if quoted in inputs or quoted in results:
        return True
    half_digit = 0.5001 * 10 ** -len(quoted.partition(".")[2])
    rounds = any(abs(float(quoted) - float(result)) <= half_digit for result in results)
    return rounds and len(quoted.replace(".", "").lstrip("0")) > 1


@each(ESSAYS)
def test_a_decimal_in_the_prose_is_one_that_the_notebook_shows(path):
    assert [found[0] for found in quoted_decimals(cells_of(path)) if not supported(*found)] == []


def test_a_wrong_last_digit_in_the_prose_would_mostly_be_caught():
    caught = [
        not supported(quoted[:-1] + wrong, inputs, results)
        for path in ESSAYS
        for quoted, inputs, results in quoted_decimals(cells_of(path))
        for wrong in set("123456789") - {quoted[-1]}
    ]
    assert sum(caught) > 0.75 * len(caught) > 0
    assert not supported("0.3", set(), ["0.31"]) and supported("0.31", set(), ["0.312"])


def test_each_core_notebook_has_exercises_with_folded_solutions_that_ran():
    core = re.findall(r"^\| \d+ \| \[.*?\]\((.*?)\)", cells_of(NOTEBOOKS[0])[-1].source, re.M)
    assert len(core) == 10
    for name in core:
        cells = cells_of(NOTEBOOKS[0].with_name(name))
        solutions = [cell for cell in cells if "solution" in cell.metadata.get("tags", [])]
        assert len(solutions) >= 2, name
        for cell in solutions:
            assert cell.metadata.jupyter == {"source_hidden": True}
            (answer,) = shown(cell, "text/html")
            assert "hide-cell" in cell.metadata.tags and answer.startswith("<details><summary>")


@pytest.mark.parametrize(
    ("number", "parameters", "sentence"),
    [
        ("47", {"harvest": 0.15}, "the population <b>declines</b>"),
        ("42", {"target": 1.05}, "No possible change in adult survival"),
        ("02", {"sa": 0.99, "omega": 30}, "<b>adult survival</b> ranks first"),
    ],
)
def test_a_result_in_words_follows_the_parameters(number, parameters, sentence, tmp_path):
    (path,) = choose([number])
    assert build([path], tmp_path, parameters=parameters) == {}
    assert sentence in (tmp_path / "notebooks" / path.name).read_text("utf-8")
    assert sentence not in path.read_text("utf-8")


def test_every_reference_is_cited_and_every_citation_is_listed():
    headings = re.findall(
        r"^## (.+)", (NOTEBOOKS[0].parent / "references.md").read_text("utf-8"), re.M
    )
    text = " ".join(path.read_text("utf-8") for path in NOTEBOOKS)
    cited = re.findall(r"\[([^\[\]]+)\]\(references\.md#", text)
    assert {re.sub(r"[()]", "", citation) for citation in cited} == set(headings)
