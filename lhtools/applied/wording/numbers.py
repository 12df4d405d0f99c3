"""Numbers, intervals and notes as text."""

import re
from collections.abc import Callable, Sequence

import numpy as np

CENSUS_NAMES = {"post": "post-breeding census", "pre": "pre-breeding census"}
TOO_MANY_TO_SHOW = 1e12  # females
_FIRST_WORD = re.compile(r"[a-z][-a-z]*,?(?: (?!=)|$)")  # but not a symbol, as in "m = 2"
_WRITTEN_NUMBER = re.compile(r"(?P<sign>[-+−]?)(?P<digits>\d[\d,]*(\.\d+)?)(?P<unit>( %)?)")


def capitalised(text: str) -> str:
    """Begin a text with a capital, unless it begins with a symbol."""
    return text[0].upper() + text[1:] if _FIRST_WORD.match(text) else text


def sentence(text: str) -> str:
    """Turn a note into a sentence. A symbol or a name at its start keeps its case."""
    return f"{capitalised(text).removesuffix('.')}."


def percent(fraction: float) -> str:
    """Write a probability as a whole percentage, without rounding it to a certainty."""
    if 0 < fraction < 0.005:
        return "under 1 %"
    return "over 99 %" if 0.995 <= fraction < 1 else f"{100 * fraction:.0f} %"


def signed_change(multiplier: float) -> str:
    """Write a multiplier as a change, such as "+5.0 %"."""
    if multiplier >= 100:
        return "over a hundredfold"
    change = 100 * (multiplier - 1)
    if abs(change) < 0.005:
        return "0.0 %"
    decimals = 2 if abs(change) < 0.05 else 1  # a small change keeps its sign, and is not "−0.0 %"
    return f"{change:+,.{decimals}f} %".replace("-", "−")


def animals(count: float) -> str:
    """Write a number of animals."""
    return f"{count:,.0f}" if count < TOO_MANY_TO_SHOW else "over a trillion"


def _decimals_for_two_digits(size: float) -> int:
    return 1 - int(np.floor(np.log10(size)))


def interval_in_words(interval: tuple[float, float], write: Callable[[float], str]) -> str:
    """Write the ends of an interval from random draws, rounded to two digits of its width.

    The Monte Carlo error of each end is about 0.7/√draws of the width, so further digits change
    with the seed. The rounding is done on the written numbers, which may be percentages.
    """
    texts = [write(end) for end in interval]
    low, high = (_WRITTEN_NUMBER.fullmatch(text) for text in texts)
    if not (low and high) or texts[0] == texts[1]:
        return " to ".join(texts)
    sizes = [float(end["digits"].replace(",", "")) for end in (low, high)]
    signs = [-1 if end["sign"] in ("-", "−") else 1 for end in (low, high)]
    width = abs(signs[1] * sizes[1] - signs[0] * sizes[0])

    def rounded(end: re.Match[str], size: float) -> str:
        if not (size and width):
            return end[0]
        # An end that is far smaller than the width keeps two digits of its own.
        decimals = _decimals_for_two_digits(min(width, size))
        decimals = min(decimals, len(end["digits"].partition(".")[2]))
        return f"{end['sign']}{round(size, decimals):,.{max(decimals, 0)}f}{end['unit']}"

    return f"{rounded(low, sizes[0])} to {rounded(high, sizes[1])}"


def with_interval(
    value: float, interval: tuple[float, float] | None, write: Callable[[float], str]
) -> str:
    """Write a value, followed by its interval in brackets if the interval has any width."""
    if interval is None or np.isnan(interval).any() or np.isclose(*interval, rtol=1e-9, atol=0):
        return write(value)
    text, low, high = map(write, (value, *interval))
    is_beyond_scale = text == low == high and text.startswith("over")
    return text if is_beyond_scale else f"{text} ({interval_in_words(interval, write)})"


def listed(items: Sequence[str]) -> str:
    """Join some words, as in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
