"""The environment of a kernel that must give the same results whatever the user's settings are."""

import os
from pathlib import Path

# One thread each: notebooks run side by side, and sums keep their order.
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


def isolating_variables(scratch: Path) -> dict[str, str]:
    """Return environment variables that hide the user's Matplotlib and IPython settings."""
    (ipython := scratch / "ipython").mkdir(exist_ok=True)
    variables = _ONE_THREAD | {
        "MATPLOTLIBRC": os.devnull,
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "IPYTHONDIR": str(ipython),
        "PYTHONSTARTUP": "",
    }
    # Matplotlib's cache of fonts is slow to make, so the user's own is kept where that is possible.
    home = os.path.expanduser("~")
    if not (os.path.isdir(home) and os.access(home, os.W_OK)):
        variables["MPLCONFIGDIR"] = str(scratch / "matplotlib")
    return variables
