"""Sphinx's settings for `make site`. It shows the committed notebooks, and runs nothing."""

import nbformat
from nbformat import NotebookNode
from sphinx.application import Sphinx

project = html_title = "lhtools"
author = copyright = "The lhtools contributors"
extensions = ["myst_nb", "sphinx-mathjax-offline"]  # so equations need no network
include_patterns = ["index.md", "README.md", "notebooks/*.*", "docs/*.md", "data/README.md"]

nb_execution_mode = "off"
nb_code_prompt_show, nb_code_prompt_hide = "Show the code", "Hide the code"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
suppress_warnings = ["misc.highlighting_failure"]  # Pygments does not know CSV

html_theme = "sphinx_book_theme"
html_static_path, html_css_files = ["static"], ["book.css"]
html_context = {"default_mode": "light"}  # the figures have white backgrounds
html_theme_options = {"use_download_button": True, "use_fullscreen_button": False}


def figure_cell(picture: NotebookNode, caption: str) -> NotebookNode:
    """A picture by itself, with the alternative text and caption where MyST-NB looks for them."""
    options = {"image": {"alt": picture.metadata["image/png"]["alt"]}}
    if caption:
        options["figure"] = {"caption": " ".join(caption.split())}
    metadata = {"tags": ["remove-input"], "mystnb": options}
    return nbformat.v4.new_code_cell("figure", outputs=[picture], metadata=metadata)


def attach_captions(app: Sphinx, name: str, source: list[str]) -> None:
    if app.env.doc2path(name).suffix != ".ipynb":
        return
    notebook, cells = nbformat.reads(source[0], as_version=4), []
    number = name.rpartition("/")[2][:2]  # the prose refers to notebooks by number
    notebook.cells[0].source = notebook.cells[0].source.replace("# ", f"# {number} · ", 1)
    captions = [c.source * ("caption" in c.metadata.get("tags", [])) for c in notebook.cells]
    for cell, own, following in zip(notebook.cells, captions, [*captions[1:], ""], strict=True):
        outputs = cell.get("outputs", [])
        pictures = [output for output in outputs if "image/png" in output.get("data", {})]
        outputs[:] = [output for output in outputs if output not in pictures]
        cells += [cell] * (not own) + [figure_cell(picture, following) for picture in pictures]
    notebook.cells = cells
    source[0] = nbformat.writes(notebook)


def setup(app: Sphinx) -> None:
    app.connect("source-read", attach_captions)
