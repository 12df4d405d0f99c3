"""Where the notebooks and data are: beside the package in a checkout, inside it in a wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
IN_CHECKOUT = not (_PACKAGE / "bundled").is_dir()
ROOT = _PACKAGE.parent if IN_CHECKOUT else _PACKAGE / "bundled"
DATA = ROOT / "data"
NOTEBOOKS = ROOT / "notebooks"


def notebook_paths(folder: Path | None = None) -> list[Path]:
    """The numbered notebooks, in reading order."""
    return sorted((folder or NOTEBOOKS).glob("[0-9][0-9]_*.ipynb"))
