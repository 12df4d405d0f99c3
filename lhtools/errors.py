"""The exception that invalid input raises, and helpers for wording its messages."""

from collections.abc import Sequence

SCREENFUL = 20


class InputError(ValueError):
    """A `ValueError` for input that cannot be used. Its message names the cause and the fix.

    Examples
    --------
    >>> import lhtools as lh
    >>> lh.VitalRates(alpha=1, omega=5, sj=0.5, sa=60, m=2)
    Traceback (most recent call last):
    lhtools.errors.InputError: sa = 60: a survival lies between 0 and 1 (write 80 % as 0.8)
    """


def plural(count: float, singular: str, many: str = "") -> str:
    """Choose the singular or the plural form of a noun."""
    return singular if count == 1 else many or f"{singular}s"


def listing(lines: Sequence[str], total: int | None = None) -> str:
    """Combine the descriptions of several problems into one message."""
    total = len(lines) if total is None else total
    if total == 1:
        return lines[0]
    shown = list(lines[:SCREENFUL])
    if total > len(shown):
        shown.append(f"… and {total - len(shown):,} more")
    return "\n  ".join([f"{total:,} problems:", *shown])
