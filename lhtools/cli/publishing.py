"""Moving a notebook's files from its staging folder into place: either all of them, or none."""

import contextlib
import os
import re
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path

import psutil

from lhtools.errors import InputError
from lhtools.files import cannot_write

_PREFIX = ".building-"


def staging_folder(out: Path) -> Path:
    """Create a temporary folder inside `out`, so that publishing a file only renames it.

    Its name holds the number of this process. Any left by a build that was killed is removed.
    """
    try:
        out.mkdir(parents=True, exist_ok=True)
        for old in out.glob(f"{_PREFIX}*"):
            owner = re.match(rf"{_PREFIX}(\d+)-", old.name)
            if not (owner and psutil.pid_exists(int(owner[1]))):
                shutil.rmtree(old, ignore_errors=True)
        return Path(tempfile.mkdtemp(prefix=f"{_PREFIX}{os.getpid()}-", dir=out))
    except OSError as error:
        raise InputError(
            f"cannot write in {out}: {error.strerror}. Choose another folder with --out"
        ) from None


def page_of_pdf(path: Path) -> list[int] | None:
    """Return the corners of a PDF's page in whole points, or None if the file is not whole."""
    content = path.read_bytes()
    ending = re.search(rb"startxref\n(\d+)\n%%EOF\n?\Z", content[-60:])
    page = re.search(rb"/MediaBox\s*\[([\d.\s]+)\]", content)
    if not (content.startswith(b"%PDF") and ending and page):
        return None
    if not content.startswith(b"xref", int(ending[1])):
        return None
    return [round(float(corner)) for corner in page[1].split()]


def _is_same_figure(new_pdf: Path, old_pdf: Path) -> bool:
    """Tell whether an old PDF can stay. Its bytes vary with the processor, but its PNG's do not."""
    new_png, old_png = new_pdf.with_suffix(".png"), old_pdf.with_suffix(".png")
    try:
        is_same_picture = new_png.read_bytes() == old_png.read_bytes()
        return is_same_picture and page_of_pdf(old_pdf) == page_of_pdf(new_pdf) is not None
    except OSError:
        return False


def publish(moves: Mapping[Path, Path]) -> None:
    """Move each staged file to its target. If one cannot be moved, put the old files back."""
    needed = {
        new: target
        for new, target in moves.items()
        if not (new.suffix == ".pdf" and _is_same_figure(new, target))
    }
    backups: dict[Path, Path] = {}
    try:
        for new, target in needed.items():
            backup = new.with_name(f"{new.name}.old")
            target.parent.mkdir(exist_ok=True)
            if target.is_file():
                shutil.copy2(target, backup)
            new.replace(target)
            backups[target] = backup
    except OSError as error:
        for replaced, backup in backups.items():
            with contextlib.suppress(OSError):
                if backup.exists():
                    backup.replace(replaced)
                else:
                    replaced.unlink()
        raise cannot_write(target, error) from None
