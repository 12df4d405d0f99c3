"""Where the bundled notebooks and data are, and how results are written safely."""

import errno
import os
import re
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from lhtools.errors import InputError

_PACKAGE = Path(__file__).resolve().parent
# The notebooks and data lie beside the package in a checkout, and inside it in a wheel.
IN_CHECKOUT = not (_PACKAGE / "bundled").is_dir()
ROOT = _PACKAGE.parent if IN_CHECKOUT else _PACKAGE / "bundled"
DATA = ROOT / "data"
NOTEBOOKS = ROOT / "notebooks"
CLOSE_IT = "If it is open in Excel or another program, close it"  # Windows locks an open file


def notebook_paths(folder: Path | None = None) -> list[Path]:
    """List the numbered notebooks."""
    return sorted((folder or NOTEBOOKS).glob("[0-9][0-9]_*.ipynb"))


_FORMULA = re.compile(r"^(?='*[=+\-@\t\r])(?!-[\d.]+%?$)")  # a negative number is none


def _escape_formulas(column: pd.Series) -> pd.Series:
    """Put an apostrophe before each text in a column that a spreadsheet would run as a formula."""
    texts = column.astype(object).where(column.notna(), "").astype(str).to_numpy(object, copy=True)
    starts = texts.astype("U1")
    risky = np.isin(starts, list("'=+-@\t")) | ("\r" in "".join(texts))
    for row in np.flatnonzero(risky):
        texts[row] = _FORMULA.sub("'", re.sub(r"\r\n?", "\n", texts[row]))
    return pd.Series(texts, column.index, object)


def without_formulas(table: pd.DataFrame) -> pd.DataFrame:
    """Protect a table from a spreadsheet that would run some of its text as formulas.

    Such text gains an apostrophe, which lhtools drops when it reads the table again.
    """
    safe = table.copy(deep=False)
    for position, (_, column) in enumerate(table.items()):
        if column.dtype.kind not in "fiub":
            safe.isetitem(position, _escape_formulas(column))
    return safe


def to_csv(table: pd.DataFrame) -> str:
    """Format a table as CSV that is safe to open in a spreadsheet."""
    return without_formulas(table).to_csv(index=False, lineterminator="\n")


def users_path(path: str | os.PathLike[str]) -> str:
    """Expand a leading ~ to the home folder, unless a file such as ~backup.csv has that name."""
    return os.fspath(path) if os.path.lexists(path) else os.path.expanduser(path)


def cannot_write(path: Path, error: OSError) -> InputError:
    """Return the error for a file that cannot be written, with the advice that suits its cause."""
    if error.errno in (errno.ENOSPC, errno.EFBIG):
        advice = "Free some space, or choose another place"
    elif isinstance(error, PermissionError):
        advice = f"{CLOSE_IT}, or choose another place"
    else:
        advice = "Choose another place"
    return InputError(f"cannot write {path}: {error.strerror}. {advice}")


def write_whole(path: Path, content: bytes | Iterable[bytes]) -> None:
    """Write a file in one step, so that a failure leaves any old file as it was.

    It raises an InputError if the file cannot be written.
    """

    def fill(file: Path) -> None:
        """Write the contents to the given file."""
        with file.open("wb") as stream:
            stream.writelines([content] if isinstance(content, bytes) else content)

    try:
        if path.exists() and not path.is_file():  # a pipe or device cannot be replaced
            fill(path)
            return
        target = path.resolve()
        draft = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}")
        try:
            fill(draft)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise cannot_write(path, error) from None
