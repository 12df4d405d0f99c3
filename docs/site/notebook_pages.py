"""Arranging a notebook as a page of the site: its title, captions, downloads and live figures."""

import ast
import html
import json
import re
import unicodedata
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from lhtools import datasets
from lhtools.companion import with_life_spans

FIGURES = Path(__file__).parents[2] / "figures"
WITH_POPULATIONS = {"ages", "spans", "stationary"}  # the live figures that draw Appendix 1
ONLY_IN_JUPYTER = re.compile(r" ?In JupyterLab, run the next cell .*?“Error displaying widget”\.")
FOLDED_ANSWER = re.compile(r"^<details><summary>.*?</summary>|</details>$")


def anchor(heading: str) -> str:
    """Name a heading as GitHub does, but in ASCII, like the anchors that are written by hand."""
    plain = unicodedata.normalize("NFKD", heading.replace("æ", "ae")).encode("ascii", "ignore")
    return re.sub(r"[^\w -]", "", plain.decode().strip().lower()).replace(" ", "-")


def live_figure(kind: str) -> str:
    """The element that static/live-figure.js fills. It is empty where scripts do not run."""
    populations = []
    if kind in WITH_POPULATIONS:
        table = with_life_spans(datasets.appendix1(), 1)
        table = table.drop(columns=["habitat", "order", "reference", "demonstration"])
        populations = table.rename(columns={"S1": "s1", "Sj": "sj", "Sa": "sa"}).to_dict("records")
    listed = html.escape(json.dumps(populations))
    element = f'<live-figure kind="{kind}" populations="{listed}"></live-figure>'
    return f"```{{raw}} html\n{element}\n```\n"


def figure_cell(picture: NotebookNode, caption: str) -> NotebookNode:
    """A picture by itself, with the alternative text and caption where MyST-NB looks for them."""
    options = {"image": {"alt": picture.metadata["image/png"]["alt"]}}
    if caption:
        options["figure"] = {"caption": " ".join(caption.split())}
    metadata = {"tags": ["remove-input"], "mystnb": options}
    return nbformat.v4.new_code_cell("figure", outputs=[picture], metadata=metadata)


def download_links(code: str) -> str:
    """Link the files that a cell saves. Sphinx copies each linked file into the site."""
    links = []
    for name in dict.fromkeys(re.findall(r'"(\d\d_\w+)"', code) if "save_" in code else []):
        if (FIGURES / f"{name}.pdf").exists() and "save_figure(" in code:
            kinds = [f"[{kind.upper()}](../figures/{name}.{kind})" for kind in ("pdf", "png")]
            figure = f"Download the figure as {' or '.join(kinds)}, or its numbers as "
            links.insert(0, f"{figure}[CSV](../figures/{name}.csv).")
        elif (FIGURES / f"{name}.csv").exists() and "save_table(" in code:
            links.append(f"Download the table [{name}.csv](../figures/{name}.csv).")
    return "```{container} downloads\n" + " ".join(links) + "\n```" if links else ""


def adapt_text(text: str, file_name: str) -> str:
    """Write links to headings as MyST does, and drop what the site does not need."""
    text = re.sub(r"#[A-Z][\w-]*\)", lambda anchor: anchor[0].lower(), text)
    text = ONLY_IN_JUPYTER.sub("", text.replace(f"]({file_name}#", "](#"))
    return re.sub(r"\n\*\*Next:\*\* .*", "", text)  # the theme supplies this link


def full_title(opening: str, number: str) -> str:
    """Begin the title with the notebook's number, and with the paper whose figure it shows."""
    paper = re.search(r"^\*([^*(]+) \((\d{4})\), (?:Fig|Table|Appendix)", opening, re.MULTILINE)
    source = f"{paper[1].removesuffix(' et al.')} {paper[2]}, " if paper else ""
    return opening.replace("# ", f"# {number} · {source}", 1)


def only_imports(code: str) -> bool:
    """Whether a cell only imports, and checks the notebook's parameters."""
    lines = ast.parse(code).body
    imports = [isinstance(line, ast.Import | ast.ImportFrom) for line in lines]
    return all(imports) or (
        imports[0] and not re.search(r"\b(show|say|save_figure|Explorer)\(", code)
    )


def arranged(source: str, file_name: str) -> str:
    """Fold the imports, caption each picture, and add a live figure to a cell tagged live-KIND."""
    notebook, cells = nbformat.reads(source, as_version=4), []
    notebook.cells[0].source = full_title(notebook.cells[0].source, file_name[:2])
    for cell, following in zip(notebook.cells, [*notebook.cells[1:], None], strict=True):
        tags, outputs = cell.metadata.get("tags", []), cell.get("outputs", [])
        if "caption" in tags:
            continue
        if cell.cell_type == "markdown":
            cell.source = adapt_text(cell.source, file_name)
        elif only_imports(cell.source) and "Comparison(" not in cell.source:
            cell.metadata.tags = [*tags, "hide-input"]
            cell.metadata.mystnb = {"code_prompt_show": "Show the imports"}
        for output in outputs if "solution" in tags else []:  # the whole cell is folded here
            output.data["text/html"] = FOLDED_ANSWER.sub("", output.data["text/html"])
        pictures = [output for output in outputs if "image/png" in output.get("data", {})]
        outputs[:] = [output for output in outputs if output not in pictures]
        cells.append(cell)
        for tag in tags:
            if tag.startswith("live-"):
                cells.append(nbformat.v4.new_markdown_cell(live_figure(tag.removeprefix("live-"))))
        captioned = following and "caption" in following.metadata.get("tags", [])
        caption = adapt_text(following.source, file_name) if captioned else ""
        cells += [figure_cell(picture, caption) for picture in pictures]
        if cell.cell_type == "code" and (links := download_links(cell.source)):
            cells.append(nbformat.v4.new_markdown_cell(links))
    notebook.cells = cells
    return nbformat.writes(notebook)
