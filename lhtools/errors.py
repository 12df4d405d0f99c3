"""The one exception that bad input raises, and how several faults become one message."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

SCREENFUL = 20
Result = TypeVar("Result")


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the fix."""


class BadCells(InputError):
    """Several faults in one population's rows."""

    def __init__(self, lines: list[str]) -> None:
        super().__init__("; ".join(lines[:SCREENFUL]))
        self.lines = lines


def plural(count: float, one: str, many: str = "") -> str:
    return one if count == 1 else many or f"{one}s"


def listing(lines: Sequence[str], total: int | None = None) -> str:
    """One problem as it is; several as a list of at most a screenful."""
    total = len(lines) if total is None else total
    if total == 1:
        return lines[0]
    shown = list(lines[:SCREENFUL])
    if total > len(shown):
        shown.append(f"… and {total - len(shown):,} more")
    return "\n  ".join([f"{total:,} problems:", *shown])


def refuse_populations(lines: Sequence[str], faults: int, several: bool) -> InputError:
    way_on = "\n  --skip-invalid goes on without such populations" if several else ""
    return InputError(listing(lines, faults) + way_on)


def attempt(
    jobs: Iterable[tuple[str, Callable[[], Result]]], skip: bool, several: bool = False
) -> list[Result | InputError]:
    """Do each labelled job. With `skip` a fault takes its result's place; else all are raised."""
    outcomes: list[Result | InputError] = []
    lines = []
    for label, job in jobs:
        try:
            outcomes.append(job())
        except InputError as error:
            outcomes.append(error)
            faults = error.lines if isinstance(error, BadCells) else [str(error)]
            lines += [f"{label}: {fault}" if label else fault for fault in faults]
    if lines and not skip:
        raise refuse_populations(lines, len(lines), several or len(outcomes) > 1)
    return outcomes
