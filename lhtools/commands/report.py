"""One self-contained page about a user's file, made by running 41_your_species."""

import html
import tempfile
from dataclasses import asdict
from pathlib import Path

from nbconvert import HTMLExporter

from lhtools.commands.runner import Runner
from lhtools.companion.outputs import FIGURES_VARIABLE
from lhtools.io.bundled import NOTEBOOKS
from lhtools.io.options import ReadOptions

PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
body {{ font: 16px/1.5 system-ui, sans-serif; color: #222; max-width: 62rem; margin: 2rem auto;
  padding: 0 1rem; }}
.output_html {{ overflow-x: auto; }}
table {{ border-collapse: collapse; font-size: 14px; margin: .6rem 0; }}
th, td {{ padding: .25rem .55rem; text-align: right; border-bottom: 1px solid #ddd; }}
img {{ max-width: 100%; height: auto; }}
.prompt, .anchor-link {{ display: none; }}
</style></head>
<body><h1>{title}</h1>
{body}
</body></html>
"""


def make_report(data: bytes, name: str, options: ReadOptions) -> str:
    """The page, with its figure inside it and no script or outside address."""
    plain = ReadOptions()
    given = {k: v for k, v in asdict(options).items() if v != getattr(plain, k)}
    if options.fertility_rows:
        given["fertility_rows"] = list(options.fertility_rows)
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "input", Path(name).name)  # standard input can be read only once
        copy.parent.mkdir()
        copy.write_bytes(data)
        notebook = Runner().run(
            NOTEBOOKS / "41_your_species.ipynb",
            {"data_file": str(copy), "options": given},
            {FIGURES_VARIABLE: folder},
        )
    notebook.cells = [
        c for c in notebook.cells if "notebook-only" not in c.metadata.get("tags", [])
    ]
    exporter = HTMLExporter(template_name="basic", exclude_input=True, exclude_output_prompt=True)
    title = html.escape(f"Elasticity patterns: {Path(name).name}")
    return PAGE.format(title=title, body=exporter.from_notebook_node(notebook)[0])
