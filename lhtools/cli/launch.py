"""Opening the notebooks in JupyterLab, and the explorer in Voilà."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import nbformat

from lhtools.errors import InputError
from lhtools.files import DATA, NOTEBOOKS, ROOT, notebook_paths, write_whole

INDEX = "00_start_here.ipynb"
# At its default of 10 MiB, Tornado drops the connection before the explorer can refuse a file.
UPLOAD_SETTINGS = {"websocket_max_message_size": 2**32}
_VOILA_SETTINGS = UPLOAD_SETTINGS | {
    # Voilà's page would ask the internet for icons that it already has.
    "headers": {"Content-Security-Policy": "style-src 'self' 'unsafe-inline'"},
    # Refuse a Host header that names another site, or a web page could rebind its name to us.
    "allow_remote_access": False,
}


def _copies() -> dict[str, bytes]:
    """Return the notebooks and the files that they link to, by their paths in the user's folder."""
    notebooks = [*notebook_paths(), *sorted(NOTEBOOKS.glob("*.md"))]
    # The notebooks go at the top of that folder, so links to and from them lose one level.
    copies = {path.name: path.read_bytes().replace(b"](../", b"](") for path in notebooks}
    for path in [*sorted(ROOT.glob("docs/*.md")), DATA / "README.md"]:
        text = path.read_bytes().replace(b"](../notebooks/", b"](../")
        copies[path.relative_to(ROOT).as_posix()] = text
    for path in sorted(DATA.glob("examples/*.*")):
        copies[path.relative_to(ROOT).as_posix()] = path.read_bytes()
    return copies


def copy_notebooks(folder: Path) -> list[str]:
    """Copy the notebooks, the manual and its examples into a folder, without replacing any file.

    Returns the names of the notebooks and their companion pages that were already there.
    """
    kept = []
    for name, content in _copies().items():
        target = folder / name
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"cannot make {target.parent}: {error.strerror}. Choose another folder"
            ) from None
        if not os.path.lexists(target):
            write_whole(target, content)
        elif target.parent == folder:
            kept.append(name)
    return kept


def _serve(arguments: Sequence[str], folder: Path) -> int:
    """Run a Jupyter server until it is interrupted, with this environment's kernel first."""
    variables = os.environ | {"JUPYTER_PREFER_ENV_PATH": "1"}
    with subprocess.Popen([sys.executable, "-m", *arguments], cwd=folder, env=variables) as server:
        try:
            return server.wait()
        except KeyboardInterrupt:
            server.terminate()  # it then shuts its kernels down
            return 0


def open_lab(folder: Path, index: str, more: Sequence[str]) -> int:
    """Run JupyterLab until it is interrupted.

    Parameters
    ----------
    folder : pathlib.Path
        The folder to serve.
    index : str
        The notebook to open first, relative to that folder.
    more : sequence of str
        The user's own options for JupyterLab.

    Returns
    -------
    int
        The exit status of the server.
    """
    as_root = ["--allow-root"] if sys.platform != "win32" and os.geteuid() == 0 else []
    opening = f"--LabApp.default_url=/lab/tree/{index}"
    return _serve(["lhtools.cli.lab_server", opening, *as_root, *more], folder)


def open_explorer(port: int, browser: bool) -> int:
    """Serve the cells of notebook 40 that are tagged `page`, to this computer only.

    Parameters
    ----------
    port : int
        The port on which to listen.
    browser : bool
        True to open the page in a web browser.

    Returns
    -------
    int
        The exit status of the server.
    """
    notebook = nbformat.read(NOTEBOOKS / "40_explorer.ipynb", as_version=4)
    wanted = {"page", "parameters"}
    notebook.cells = [
        cell for cell in notebook.cells if wanted & set(cell.metadata.get("tags", []))
    ]
    notebook.metadata["title"] = "Elasticity explorer"
    with tempfile.TemporaryDirectory() as folder:
        nbformat.write(notebook, Path(folder, "explorer.ipynb"))
        arguments = ["voila", "explorer.ipynb", "--Voila.ip=127.0.0.1", f"--port={port}"]
        settings = {"Voila": {"tornado_settings": _VOILA_SETTINGS}}
        Path(folder, "voila.json").write_text(json.dumps(settings))
        return _serve([*arguments, f"--Voila.open_browser={browser}"], Path(folder))
