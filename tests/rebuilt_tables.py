"""Compare the tables of a build with the committed ones: python -m tests.rebuilt_tables FOLDER."""

import sys
from pathlib import Path


def tables_in(folder):
    """Read lines, and not bytes, because Git may have changed the line endings on Windows."""
    paths = folder.rglob("*.csv")
    return {path.relative_to(folder): path.read_text("utf-8").splitlines() for path in paths}


rebuilt, committed = tables_in(Path(sys.argv[1])), tables_in(Path(__file__).parents[1] / "figures")
different = [name for name in rebuilt | committed if rebuilt.get(name) != committed.get(name)]
if different:
    sys.exit(f"These tables differ or are missing: {', '.join(map(str, sorted(different)))}")
print(f"All {len(committed)} tables are identical.")
