"""Paragraphs, tables and pictures as HTML. All text is escaped here."""

import base64
import html
import re
from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib.figure import Figure

from lhtools.companion.outputs import as_png
from lhtools.io.output import readable

_EXPONENT = re.compile(r"(?<![\w.])\d(?:\.\d+)?e[-+]\d\d\b")
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #222; max-width: 54rem; margin: 2rem auto;
  padding: 0 1rem; overflow-wrap: break-word; }
h2 { margin-top: 2rem; }
.answer { border-left: 4px solid #0072B2; padding-left: 1rem; }
.wide { overflow-x: auto; }
table { border-collapse: collapse; font-size: 14px; margin: .6rem 0; }
th, td { padding: .25rem .55rem; text-align: right; border-bottom: 1px solid #ddd; }
tr > :first-child { text-align: left; }
figure { margin: 1rem 0; }
figcaption { font-size: 14px; color: #444; }
img { max-width: 100%; max-height: 36rem; }
@page { margin: 18mm; }
@media print {
  body { font-size: 10.5pt; margin: 0; padding: 0; }
  table, figcaption { font-size: 8pt; }
  th, td { padding: 2pt 3pt; }
  img { max-height: 12cm; }
  .wide { overflow: visible; }
  h2, h3 { break-after: avoid; }
  figure, tr, .answer { break-inside: avoid; }
}
"""


def tag(name: str, text: str) -> str:
    return f"<{name}>{html.escape(text)}</{name}>\n" if text else ""


def bullets(lines: Iterable[str]) -> str:
    plain = (_EXPONENT.sub(lambda found: readable(float(found[0])), line) for line in lines)
    items = "".join(tag("li", line) for line in plain)
    return f"<ul>{items}</ul>\n" if items else ""


def section(title: str, body: str) -> str:
    """Nothing at all, if there is nothing to say."""
    return tag("h2", title) + body if body else ""


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    def line(cell: str, values: Sequence[Any]) -> str:
        texts = (value if isinstance(value, str) else readable(value) for value in values)
        return f"<tr>{''.join(f'<{cell}>{html.escape(text)}</{cell}>' for text in texts)}</tr>\n"

    body = "".join(line("td", row) for row in rows)
    whole = f'<div class="wide"><table><thead>{line("th", header)}</thead>{body}</table></div>\n'
    return whole if body else ""


def picture(figure: Figure, alt: str, caption: str) -> str:
    address = "data:image/png;base64," + base64.b64encode(as_png(figure, dpi=140)).decode()
    image = f'<img alt="{html.escape(alt)}" src="{address}">'
    return f"<figure>{image}{tag('figcaption', caption)}</figure>\n"


def document(title: str, body: str) -> str:
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"{tag('title', title)}<style>{_STYLE}</style></head>\n"
        f"<body>{tag('h1', title)}{body}</body></html>\n"
    )
