"""Sphinx's settings for `make site`. It shows the committed notebooks, and runs nothing."""

import os
import re
import subprocess
import sys
from pathlib import Path

from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE))

from notebook_pages import arranged  # noqa: E402

project = html_title = "lhtools"
author = copyright = "The lhtools contributors"
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx-mathjax-offline",  # so equations need no network
]
include_patterns = ["index.md", "CONTRIBUTING.md", "notebooks/*.*", "docs/*.md", "data/README.md"]

nb_execution_mode = "off"
nb_code_prompt_show, nb_code_prompt_hide = "Show the code", "Hide the code"
myst_enable_extensions = ["dollarmath", "html_image"]
myst_heading_anchors = 3
myst_heading_slug_func = "notebook_pages.anchor"

# docs/reference.md is generated from the NumPy-style docstrings.
default_role = "literal"
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give the types in words
autodoc_preserve_defaults = True
napoleon_google_docstring = False
napoleon_use_ivar = True
toc_object_entries_show_parents = "hide"
nitpick_ignore_regex = [("py:(class|exc|obj)", ".*")]  # such a type need not be a link

html_theme = "sphinx_book_theme"
html_static_path, html_css_files = ["static"], ["book.css"]
shared_scripts = ["live/mathematics.js", "live/drawing.js"]
figure_scripts = sorted(f"live/{path.name}" for path in (HERE / "static/live").glob("*.js"))
scripts = dict.fromkeys([*shared_scripts, *figure_scripts, "live-figure.js", "tables.js"])
html_js_files = [(script, {"defer": "defer"}) for script in scripts]
html_context = {"default_mode": "light"}  # the figures have white backgrounds
html_theme_options = {
    "use_download_button": True,
    "use_fullscreen_button": False,
    # Anything here adds a second header, with its own search box and with menu buttons that
    # take the theme's script away from the visible ones.
    "navbar_persistent": [],
}

if repository := os.environ.get("GITHUB_REPOSITORY"):  # GitHub supplies the address when it builds
    address = f"{os.environ['GITHUB_SERVER_URL']}/{repository}"
    html_theme_options |= {"repository_url": address, "use_repository_button": True}

SAMPLE_REPORT = "sample-report.html"


def adapt_source(app: Sphinx, name: str, source: list[str]) -> None:
    """Arrange a notebook as a page, or adapt a page of the manual to the site."""
    path = app.env.doc2path(name)
    if path.suffix == ".ipynb":
        source[0] = arranged(source[0], path.name)
        return
    source[0] = re.sub(r'<a id="[\w-]+"></a>\n', "", source[0])  # the headings have these names
    link = f'open `herd.html` in a browser. <a href="../{SAMPLE_REPORT}">Here is that report.</a>'
    source[0] = source[0].replace("open `herd.html` in a browser.", link)


def write_sample_report(app: Sphinx, error: Exception | None) -> None:
    """Write the report of the first recipe in the how-to guide."""
    if error is None:
        arguments = ["report", "herd.xlsx", "--start", "Females counted"]
        arguments += ["--out", str(Path(app.outdir, SAMPLE_REPORT).resolve())]
        examples = HERE.parents[1] / "data/examples"
        command = [sys.executable, "-m", "lhtools", *arguments]
        subprocess.run(command, cwd=examples, check=True, capture_output=True)


def setup(app: Sphinx) -> None:
    app.add_lexer("csv", TextLexer)  # Pygments does not know CSV
    app.connect("source-read", adapt_source)
    app.connect("build-finished", write_sample_report)
