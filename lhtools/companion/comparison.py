"""The comparison of printed values with computed ones. Every verdict is reached here."""

import re
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from lhtools.companion.outputs import as_html, save_table, saved, show_html, steady
from lhtools.files import notebook_paths
from lhtools.models.checks import Array, Numbers

COLUMNS = ["source", "location", "quantity", "printed", "computed", "verdict", "note", "cause"]
# On the source's own data. Notebooks copied from release 0.1 count on there being these four.
VERDICTS = REPRODUCED, WITHIN_ROUNDING, DIFFERS, NO_DATA = (
    "reproduced",
    "within rounding",
    "differs",
    "no data",
)
CONSISTENT, NOT_CONFIRMED = "consistent", "not confirmed"  # on another sample than the source's
MEASURED = "measured"  # a claim that names no threshold can be measured, but not judged
OUTCOMES = (REPRODUCED, WITHIN_ROUNDING, CONSISTENT, MEASURED, NOT_CONFIRMED, DIFFERS, NO_DATA)
HALF = 0.5 + 1e-6  # of the last printed digit
ROUNDED_TWICE = 0.55  # 1.445 becomes 1.45, and then 1.5


def _value_and_last_digit(printed: str) -> tuple[float, float]:
    """Return a printed number and the size of its last digit, or NaN if it is not a number."""
    try:
        number = Decimal(printed.replace("−", "-").strip("~≈%"))
        return float(number), 10.0 ** int(number.as_tuple().exponent)
    except (InvalidOperation, ValueError):
        return np.nan, 1e-4


def corners(**printed: Any) -> dict[str, Array]:
    """Move printed inputs to both ends of their rounding intervals, in every combination.

    Parameters
    ----------
    **printed : str or array of str
        Each input exactly as it is printed, so that its last digit is known.

    Returns
    -------
    dict of str to array
        For each input, its value in each combination, along a new first axis. With n inputs there
        are 2ⁿ combinations.

    Examples
    --------
    >>> from lhtools.companion import corners
    >>> corners(sa="0.8", m="2")["sa"].round(2).tolist()
    [0.75, 0.75, 0.85, 0.85]
    """
    signs = np.array(list(product((-0.5, 0.5), repeat=len(printed))))
    extremes = {}
    for sign, (name, texts) in zip(signs.T, printed.items(), strict=True):
        value, digit = np.vectorize(_value_and_last_digit)(np.asarray(texts))
        extremes[name] = value + np.multiply.outer(sign, digit)
    return extremes


def _format_like(computed: float, printed: str) -> str:
    """Format a computed value with two more digits than the printed one has."""
    unit = "%" if printed.endswith("%") else ""
    places = max(0, 2 - round(np.log10(_value_and_last_digit(printed)[1])))
    value = steady(computed * (100 if unit else 1), 10)
    if 0 < abs(value) < 1e-5:
        return f"{value:.2g}{unit}"
    whole = value.is_integer() and "." not in printed
    return f"{value:.{0 if whole else places}f}{unit}"


def with_printed_digits(ours: pd.DataFrame, printed: pd.DataFrame) -> pd.DataFrame:
    """Write our values as a source writes its own, so that the two can be shown side by side.

    Parameters
    ----------
    ours : pandas.DataFrame
        Our numbers. Rows and columns that `printed` lacks are left out.
    printed : pandas.DataFrame
        The source's table as text, such as a result of `datasets.printed`.

    Returns
    -------
    pandas.DataFrame
        Text in the shape of `printed`. Each number has the decimals and any percent sign of the
        printed one, or else three significant digits. A missing value is a dash.

    Examples
    --------
    >>> import pandas as pd
    >>> from lhtools.companion import with_printed_digits
    >>> printed = pd.DataFrame({"x": ["1.30", "8.3%", "7"]})
    >>> with_printed_digits(pd.DataFrame({"x": [1.2961, 0.0912]}), printed)["x"].tolist()
    ['1.30', '9.1%', '–']
    """

    def written(value: float, text: str) -> str:
        """Write one number."""
        if np.isnan(value):
            return "–"
        if not re.fullmatch(r"-?\d+\.?\d*%?", text):
            return f"{steady(value, 3):g}".replace("inf", "∞")
        unit = "%" if text.endswith("%") else ""
        places = len(text.removesuffix("%").partition(".")[2])
        return f"{steady(value * (100 if unit else 1), 10):.{places}f}{unit}"

    numbers = ours.reindex_like(printed).astype(float)
    texts = np.vectorize(written, otypes=[object])(numbers, printed)
    return pd.DataFrame(texts, printed.index, printed.columns, dtype=str)


def _within_range(printed: str, values: Numbers, exact: bool = False) -> tuple[bool, str]:
    """Tell whether a number in the range of `values` rounds to the printed one; give the range."""
    value, digit = _value_and_last_digit(printed)
    scale = 100 if printed.endswith("%") else 1
    low, high = np.min(values), np.max(values)
    ends = dict.fromkeys(_format_like(end, printed) for end in (low, high))
    rounding = 0 if exact else HALF * digit
    return low * scale - rounding <= value <= high * scale + rounding, " to ".join(ends)


def judge(printed: str, computed: float, among: Numbers = None) -> tuple[str, str]:
    """Decide whether a computed value reproduces a printed one.

    `among` holds the results that the rounding of the printed inputs allows. Returns a verdict and
    a note.
    """
    value, digit = _value_and_last_digit(printed)
    difference = abs(computed * (100 if printed.endswith("%") else 1) - value) / digit
    if difference <= HALF:
        return REPRODUCED, ""
    if difference <= ROUNDED_TWICE:
        return WITHIN_ROUNDING, "within 0.55 of the last digit, as after rounding twice"
    if among is not None:
        inside, ends = _within_range(printed, among)
        if inside:
            return WITHIN_ROUNDING, f"the printed inputs allow {ends}"
    if printed.startswith(("~", "≈")) and difference * digit <= abs(value) / 2:
        return MEASURED, "given as approximate"
    return DIFFERS, ""


def abridged(rows: pd.DataFrame) -> pd.DataFrame:
    """Shorten each list of counter-examples to five, for display."""
    long_list = r"(Counter-examples: (?:[^;]+; ){5})(.+)"
    shortened = rows["note"].str.replace(
        long_list, lambda match: f"{match[1]}and {match[2].count(';') + 1} more.", regex=True
    )
    return rows.assign(note=shortened)


class Comparison:
    """A record of the numbers and claims of one source that a notebook checks.

    Most methods add a row with one of the verdicts in `OUTCOMES`. A check on the source's own data
    is "reproduced", "within rounding" or "differs". A check on another sample is "consistent" or
    "not confirmed". A claim with no threshold is "measured", and one that cannot be tested has "no
    data".

    Parameters
    ----------
    source : str
        The short name of the source, such as "Mollet 2005".
    location : str, optional
        The section, figure or table to which the first rows refer.

    Examples
    --------
    >>> import lhtools as lh
    >>> from lhtools.companion import Comparison
    >>> comparison = Comparison("Mollet 2005", "Table 1")
    >>> solved = lh.VitalRates(alpha=1, omega=5, sj=0.5, sa=0.6, m=2).solve()
    >>> comparison.number("λ₁", "1.5924", solved.lambda1)
    >>> comparison.table["verdict"].tolist()
    ['reproduced']
    """

    def __init__(self, source: str, location: str = "") -> None:
        self.source, self.location = source, location
        self._rows: list[list[str]] = []
        self._shown = 0

    def at(self, location: str) -> None:
        """Set the place in the source to which the following rows refer.

        Parameters
        ----------
        location : str
            The section, figure or table.
        """
        self.location = location

    def _add(
        self, quantity: str, printed: str, computed: str, verdict: str, note: str, cause: str = ""
    ) -> None:
        """Append one row. Its cause is kept only if the verdict is "differs"."""
        cause = cause if verdict == DIFFERS else ""
        row = [quantity, printed, computed, verdict, note, cause]
        self._rows.append([self.source, self.location, *row])

    def number(
        self, quantity: str, printed: str, computed: Any, among: Numbers = None, cause: str = ""
    ) -> None:
        """Check one printed number.

        Parameters
        ----------
        quantity : str
            The name of the quantity.
        printed : str
            The number exactly as it is printed. It may begin with "~" or "≈", and end with "%".
        computed : float
            Our value. It is a fraction even if the printed number is a percentage.
        among : array, optional
            The results that the printed inputs give at the ends of their rounding intervals (see
            `corners`).
        cause : str, optional
            The reason for a difference, as named in `datasets.errata`. It is recorded only if the
            verdict is "differs".
        """
        value = float(np.asarray(computed).item())
        verdict, note = judge(printed, value, among)
        note = cause if verdict == DIFFERS else note
        self._add(quantity, printed, _format_like(value, printed), verdict, note, cause)

    def numbers(
        self, quantity: str, printed: str, computed: Iterable[Any], parts: str = "", cause: str = ""
    ) -> None:
        """Check several printed numbers, and add a row for each.

        Parameters
        ----------
        quantity : str
            The name that the numbers share.
        printed : str
            The numbers exactly as they are printed, separated by spaces.
        computed : iterable of float
            Our values, in the same order.
        parts : str, optional
            The name of each number, separated by a comma and a space. By default they are numbered
            from 1.
        cause : str, optional
            The reason for a difference, as named in `datasets.errata`. It is recorded only if the
            verdict is "differs".
        """
        texts = printed.split()
        names = parts.split(", ") if parts else [str(n + 1) for n in range(len(texts))]
        for name, text, value in zip(names, texts, computed, strict=True):
            label = quantity if len(texts) == 1 else f"{quantity}: {name}"
            self.number(label, text, value, cause=cause)

    def claim(self, printed: str, holds: Any, names: Any = None, cause: str = "") -> None:
        """Check a general statement on the source's own data. One exception makes it differ.

        Parameters
        ----------
        printed : str
            The statement, in our words.
        holds : bool or array of bool
            Whether it is true in each case. There must be at least one case.
        names : array of str, optional
            The name of each case, so that counter-examples can be listed.
        cause : str, optional
            The reason for a difference, as named in `datasets.errata`. It is recorded only if the
            verdict is "differs".
        """
        holds = np.ravel(holds).astype(bool)
        if not holds.size:
            raise ValueError(f"no case tests the claim {printed!r}")
        computed = f"holds in {holds.sum()} of {holds.size}" if holds.size > 1 else ""
        if holds.all():
            self._add("claim", printed, computed or "holds", REPRODUCED, "")
            return
        counter_examples = [] if names is None else list(dict.fromkeys(np.ravel(names)[~holds]))
        listed = f"Counter-examples: {'; '.join(counter_examples)}." if counter_examples else ""
        note = ". ".join(filter(None, [cause.removesuffix("."), listed]))
        self._add("claim", printed, computed or "fails", DIFFERS, note, cause)

    def estimate(
        self, quantity: str, printed: str, computed: float, *interval: float, exact: bool = False
    ) -> None:
        """Check a printed statistic against the same statistic of another sample.

        Parameters
        ----------
        quantity : str
            The name of the quantity.
        printed : str
            The statistic exactly as it is printed.
        computed : float
            The statistic of our sample.
        *interval : float
            The two ends of our 95 % interval, which must include the printed value. Without them,
            our value must round to the printed one.
        exact : bool, optional
            True for a count, which was not rounded and so gets no allowance for rounding.
        """
        inside, ends = _within_range(printed, interval or computed, exact)
        note = f"95 % interval {ends}" if interval else "no interval, so it must round to ours"
        verdict = CONSISTENT if inside else NOT_CONFIRMED
        self._add(quantity, printed, _format_like(computed, printed), verdict, note)

    def finding(self, printed: str, holds: Any, evidence: str) -> None:
        """Record whether another sample supports a conclusion that the source drew from its own.

        Parameters
        ----------
        printed : str
            The conclusion, in our words.
        holds : bool
            Whether our sample supports it.
        evidence : str
            The result on which that judgement rests.
        """
        self._add("claim", printed, evidence, CONSISTENT if holds else NOT_CONFIRMED, "")

    def for_all(self, printed: str, holds: Any, evidence: str = "", exceptions: int = 0) -> None:
        """Check a statement about every member of a group, on another sample of that group.

        Parameters
        ----------
        printed : str
            The statement, in our words.
        holds : array of bool
            Whether it is true for each member of our sample.
        evidence : str, optional
            Any result to report beside the count.
        exceptions : int, optional
            The number of exceptions that the author stated. The statement is consistent only if it
            fails in no more cases than this.
        """
        holds = np.ravel(holds).astype(bool)
        count = f"holds in {holds.sum()} of {holds.size}"
        consistent = holds.size and (~holds).sum() <= exceptions
        self.finding(printed, consistent, f"{count}; {evidence}" if evidence else count)

    def measure(self, printed: str, result: str) -> None:
        """Record a measurement for a claim that has no threshold, such as "negligible".

        Parameters
        ----------
        printed : str
            The claim, in our words.
        result : str
            What we measured.
        """
        self._add("claim", printed, result, MEASURED, "")

    def no_data(self, quantity: str, printed: str, why: str, stand_in: Any = None) -> None:
        """Record a value that cannot be checked, because its data or its text are not available.

        Parameters
        ----------
        quantity : str
            The name of the quantity.
        printed : str
            The value or claim as it is printed.
        why : str
            The reason that it cannot be checked.
        stand_in : float or array, optional
            The value that other data give, for information.
        """
        if stand_in is not None:
            values = np.ravel(stand_in).astype(float)
            why += "; other data give " + " ".join(f"{steady(v, 3):g}" for v in values)
        self._add(quantity, printed, "", NO_DATA, why)

    @property
    def table(self) -> pd.DataFrame:
        """All the rows so far, as a DataFrame of text.

        Its columns are source, location, quantity, printed, computed, verdict, note and cause.
        """
        return pd.DataFrame(self._rows, columns=COLUMNS)

    def show(self) -> None:
        """Display the rows that were added since this method was last called."""
        _show_rows(self.table[self._shown :])
        self._shown = len(self._rows)

    def save(self, name: str) -> None:
        """Save all the rows, and display the number with each verdict.

        The rows themselves are displayed too, unless `show` has been used.

        Parameters
        ----------
        name : str
            The name of the notebook. The file is comparisons/NAME.csv, in the folder of figures.
        """
        save_table(self.table, f"comparisons/{name}")
        _show_rows(self.table, rows=not self._shown)


def _show_rows(table: pd.DataFrame, rows: bool = True) -> None:
    """Display the counts and the rows that were not borne out, with the other rows folded away."""
    counts = table["verdict"].value_counts()
    tally = ", ".join(f"{counts[verdict]:,} {verdict}" for verdict in OUTCOMES if verdict in counts)
    markup = f"<p><b>{len(table):,} checked:</b> {tally}.</p>"
    readable_rows = abridged(table.drop(columns=["source", "cause"]))
    notable = readable_rows["verdict"].isin([DIFFERS, NOT_CONFIRMED, MEASURED])
    if rows and notable.any():
        markup += as_html(readable_rows[notable])
    is_long = len(readable_rows) > 400
    others = readable_rows[~notable & ~(is_long & (readable_rows["verdict"] == REPRODUCED))]
    if rows and len(others):
        which = "other rows" if notable.any() else "rows"
        if is_long:
            which = "rows not reproduced exactly"
        summary = f"<summary>Show the {len(others)} {which}</summary>"
        markup += f"<details>{summary}{as_html(others)}</details>"
    show_html(markup)


def gather_ledger() -> pd.DataFrame:
    """Collect the comparisons of all the audit notebooks.

    They come from the build that is running, or otherwise from the tables shipped with lhtools.

    Returns
    -------
    pandas.DataFrame
        Every check, with the columns of `Comparison.table`.
    """
    tables = [
        saved(f"comparisons/{notebook.stem}", dtype=str, keep_default_na=False)
        for notebook in notebook_paths()
        if "Comparison(" in notebook.read_text(encoding="utf-8")
    ]
    return pd.concat(tables, ignore_index=True)
