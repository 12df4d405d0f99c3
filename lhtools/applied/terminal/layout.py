"""Wrapped paragraphs and aligned columns of plain text."""

import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence
from typing import TextIO

from lhtools.display import printable

TABLE_WIDTH = 80  # where the output is not a terminal
NARROWEST_LABEL = 20


def terminal_width(stream: TextIO | None = None) -> int | None:
    """Return the width of the terminal that a stream writes to, or None for a file or a pipe."""
    return shutil.get_terminal_size().columns if (stream or sys.stdout).isatty() else None


def paragraphs(texts: Iterable[str], width: int | None, opening: str = "") -> str:
    """Wrap each text to a terminal. Without a `width`, each stays on one line, for searching."""
    lines = [printable(opening + text) for text in texts if text]
    if width:
        indent = "  " if opening else ""
        wrapper = textwrap.TextWrapper(
            width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
        )
        # A number stays on the same line as its percent sign.
        lines = [wrapper.fill(line.replace(" %", "\0%")).replace("\0", " ") for line in lines]
    return "".join(f"{line}\n" for line in lines)


def print_to_stderr(opening: str, lines: Iterable[str]) -> None:
    """Print messages that are not results, each after the same opening word."""
    print(paragraphs(lines, terminal_width(sys.stderr), opening), end="", file=sys.stderr)


def _width_on_screen(text: str) -> int:
    """Count the columns that a text takes. A Chinese character takes two, and an accent none."""
    if text.isascii():
        return len(text)
    from wcwidth import wcswidth  # slow to import

    return wcswidth(text)


def _padded(cells: Sequence[str], on_left: bool) -> list[str]:
    """Pad the cells of a column to the same width, aligned on the left or on the right."""
    cells = list(map(printable, cells))
    widths = list(map(_width_on_screen, cells))
    widest = max(widths)
    spaces = (" " * (widest - width) for width in widths)
    return [
        cell + space if on_left else space + cell for cell, space in zip(cells, spaces, strict=True)
    ]


def _with_first_column_wrapped(columns: Sequence[Sequence[str]], room: int) -> list[Sequence[str]]:
    """Wrap the cells of the first column to a width, continuing them in rows of their own."""
    rows = []
    for label, *others in zip(*columns, strict=True):
        first, *rest = textwrap.wrap(label, max(room, NARROWEST_LABEL), subsequent_indent="  ")
        rows += [[first, *others], *([line, *[""] * len(others)] for line in rest)]
    return list(zip(*rows, strict=True))


def aligned(
    labels: Sequence[Sequence[str]],
    columns: Sequence[Sequence[str]],
    width: int | None,
    wrap: bool = False,
) -> str:
    """Lay out columns of cells, each with its header first, beside the columns of `labels`.

    Columns that do not fit continue in another block, which repeats the labels. With `wrap`, the
    first labels are wrapped if they would not leave room for even one column.
    """
    if wrap:
        widths = [max(map(_width_on_screen, cells)) + 2 for cells in [*labels, *columns]]
        taken = sum(widths[1 : len(labels)]) + max(widths[len(labels) :])
        wrapped = _with_first_column_wrapped([*labels, *columns], (width or TABLE_WIDTH) - taken)
        labels, columns = wrapped[: len(labels)], wrapped[len(labels) :]
    start = [
        "  ".join(row) for row in zip(*(_padded(cells, True) for cells in labels), strict=True)
    ]
    blocks = [start]
    for cells in columns:
        padded = _padded(cells, on_left=False)
        too_wide = _width_on_screen(f"{blocks[-1][0]}  {padded[0]}") > (width or TABLE_WIDTH)
        if too_wide and blocks[-1] is not start:
            blocks.append(start)
        blocks[-1] = [f"{line}  {cell}" for line, cell in zip(blocks[-1], padded, strict=True)]
    return "\n".join("".join(f"{line.rstrip()}\n" for line in block) for block in blocks)
