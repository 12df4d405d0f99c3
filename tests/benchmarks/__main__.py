"""`make bench`: both sides of each ratio in one run, after a check that their answers agree.

Name some of the measurements to run only those: python -m tests.benchmarks bulk slider
"""

import os
import platform
import sys

from tests.benchmarks import files, processes, solving

MEASUREMENTS = {
    "bulk": solving.bulk,
    "scaling": solving.scaling,
    "memory": solving.memory,
    "draws": solving.draws,
    "peer": solving.peer,
    "slider": processes.slider,
    "figures": processes.figure_sliders,
    "csv": files.million_rows,
    "cache": files.cache,
    "table": processes.printed_table,
    "startup": processes.startup,
    "build": processes.build,
}

print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
print("| work | lhtools | compared with | result | target | met |\n|---|---|---|---|---|---|")
for name in sys.argv[1:] or MEASUREMENTS:
    for *cells, met in MEASUREMENTS[name]():
        print("|", " | ".join([*cells, "yes" if met else "**no**"]), "|", flush=True)
