"""Running one notebook with papermill, on this interpreter, and leaving no kernel behind."""

import contextlib
import logging
import os
import subprocess
import threading
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

CELL_TIMEOUT = 600  # seconds
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
_QUIET = logging.getLogger("lhtools.kernels")
_QUIET.disabled = True


class NotebookFailed(Exception):
    """A notebook did not run to its end. The message names the cell and the error."""


class _ClosingKernelManager(KernelManager):
    """A kernel manager that closes its clients, which papermill would otherwise leave open."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._clients: list[Any] = []

    def client(self, **options: Any) -> Any:
        """Create a client of the kernel, and remember it."""
        self._clients.append(super().client(**options))
        return self._clients[-1]

    def close(self) -> None:
        """Close every client, and shut the kernel down."""
        for client in self._clients:
            client.stop_channels()
        self.shutdown_kernel(now=True)


class Runner:
    """A runner of notebooks, which several threads may use at once."""

    def __init__(self) -> None:
        self._running: set[KernelManager] = set()
        self._lock = threading.Lock()
        self._stopped = False
        logging.getLogger("papermill").setLevel(logging.CRITICAL)
        # On Windows, ZeroMQ warns that it needs one more thread, and then works as usual.
        warnings.filterwarnings("ignore", "Proactor event loop", RuntimeWarning)

    @contextlib.contextmanager
    def _kernel(self, variables: Mapping[str, str]) -> Iterator[KernelManager]:
        """Start a kernel with these environment variables, and shut it down afterwards."""
        manager = _ClosingKernelManager(
            kernel_name="python3",
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),  # none but this interpreter
            client_class="jupyter_client.asynchronous.AsyncKernelClient",
            log=_QUIET,
        )
        with self._lock:
            if self._stopped:
                raise NotebookFailed("interrupted")
            manager.start_kernel(
                extra_arguments=["--HistoryManager.enabled=False"],
                env={**os.environ, **variables},
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            self._running.add(manager)
        try:
            yield manager
        finally:
            with self._lock:
                self._running.remove(manager)
            manager.close()

    def stop(self) -> None:
        """Kill every running kernel, and refuse to start another."""
        with self._lock:
            self._stopped = True
            for manager in self._running:
                if process := getattr(manager.provisioner, "process", None):
                    process.kill()

    def run(
        self, path: Path, parameters: Mapping[str, Any], variables: Mapping[str, str]
    ) -> NotebookNode:
        """Execute one notebook in a new kernel.

        Parameters
        ----------
        path : pathlib.Path
            The notebook, which is not changed.
        parameters : mapping
            Values that replace the defaults in its cell of parameters.
        variables : mapping of str to str
            Environment variables to add for the kernel.

        Returns
        -------
        nbformat.NotebookNode
            The executed notebook, without the metadata that would differ between two runs.
        """
        try:
            with self._kernel(variables) as manager:
                notebook = papermill.execute_notebook(
                    nbformat.read(path, as_version=4),
                    None,
                    parameters=dict(parameters),
                    kernel_name="python3",
                    language="python",
                    progress_bar=False,
                    request_save_on_cell_execute=False,
                    autosave_cell_every=0,
                    execution_timeout=CELL_TIMEOUT,
                    km=manager,
                )
        except papermill.PapermillExecutionError as error:
            first_line = error.source.strip().partition("\n")[0]
            raise NotebookFailed(
                f"cell In [{error.exec_count}] ({first_line:.50}): {error.ename}: {error.evalue}"
            ) from None
        except (CellTimeoutError, DeadKernelError, RuntimeError) as error:
            raise NotebookFailed(" ".join(str(error).split())[:300]) from None
        except (ValueError, AttributeError, nbformat.ValidationError) as error:
            raise NotebookFailed(f"this is not a valid notebook: {error!s:.200}") from None
        for cell in notebook.cells:  # papermill takes sys.exit() for success, and skips the rest
            if any(output.get("ename") == "SystemExit" for output in cell.get("outputs", [])):
                raise NotebookFailed(f"cell In [{cell.execution_count}] called sys.exit()")
        return _without_run_metadata(notebook)


def _without_run_metadata(notebook: NotebookNode) -> NotebookNode:
    """Remove timings, versions and widget identifiers, so that a rebuild gives the same file."""
    notebook.metadata = nbformat.from_dict(
        {
            "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
            "language_info": {"name": "python"},
        }
    )
    for cell in notebook.cells:
        for name in ("papermill", "execution"):
            cell.metadata.pop(name, None)
        if not cell.metadata.get("tags"):
            cell.metadata.pop("tags", None)
        elif "injected-parameters" in cell.metadata.tags:
            cell.id = "injected-parameters"
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET_VIEW, None)
    return notebook
