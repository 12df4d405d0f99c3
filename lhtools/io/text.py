"""CSV, TSV and text in columns, in any usual encoding."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

from lhtools.errors import InputError
from lhtools.io.grid import Grid
from lhtools.io.numbers import is_number
from lhtools.io.options import check_size

SEPARATORS = {
    "\t": "tabs",
    ";": "semicolons",
    ",": "commas",
    "|": "bars",
    "  ": "aligned columns",
    " ": "spaces",
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WESTERN = ("cp1252", "mac_roman")
_OTHER_PAGES = ["cp1250", "cp1251", "cp1253", "cp932", "gb18030", "cp949", "cp950"]
LONGEST_LINE = 2**20


def _oddness(text: str) -> int:
    """How many non-ASCII characters sit where Western writing would not put them."""
    odd = 0
    for before, char, after in re.findall(r"(?=(.)([^\x00-\x7f])(.))", f" {text} ", re.DOTALL):
        if char.isalpha():
            crowded = not (before.isascii() or after.isascii())
            alone = not (before.isalpha() or after.isalpha()) and char not in "àµÅ"
            misplaced = char.isupper() and before.islower()
            odd += crowded + alone + misplaced + (char in "ŽžŠšŸƒˆˇªºﬁﬂı")
        elif char not in "’–—∞°±\u00a0":
            odd += 1 + (after.isalpha() and (before.isalpha() or char not in "“‘«„"))
    return odd


def _legacy_encoding(data: bytes) -> str:
    """Windows or Mac Western where one reads naturally; otherwise the library's guess."""
    sample = b"\n".join(m[0] for m in islice(re.finditer(rb".{0,40}[\x80-\xff].{0,80}", data), 500))
    scores = {}
    for encoding in _WESTERN:
        try:
            scores[encoding] = _oddness(sample.decode(encoding))
        except UnicodeDecodeError:
            continue
    western = min(scores, key=scores.__getitem__)
    if scores[western] <= 0.3 * sum(byte > 127 for byte in sample):
        return western
    from charset_normalizer import from_bytes

    guess = from_bytes(sample, cp_isolation=[*_WESTERN, *_OTHER_PAGES]).best()
    return guess.encoding if guess else western


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:4000]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return _legacy_encoding(data)
    return "utf-8"


def _split(lines: Iterable[str], separator: str, strict: bool) -> Iterator[list[str]]:
    if separator == "  ":
        return ([c.strip('"') for c in re.split(r"\s{2,}|\t", line.strip())] for line in lines)
    if separator == " ":
        lines = (line.strip().replace("\t", " ") for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _separator(lines: list[str]) -> str:
    """The one that yields the most numbers and cuts the fewest in two."""

    def score(separator: str) -> int:
        try:
            cells = [c.strip() for row in _split(lines, separator, False) for c in row]
        except csv.Error:
            return -LONGEST_LINE
        garbled = re.compile(r"[\d.,;|\s-]*\d[\d.,;|\s-]*|.*[\t;|].*\d|.*\d,.*,.*")
        return sum(1 if is_number(c) else -bool(garbled.fullmatch(c[:60])) for c in cells)

    # Titles and names hold stray numbers, so each looser split must win by a margin.
    best = max(list(SEPARATORS)[:4], key=lambda s: (score(s), "".join(lines).count(s)))
    for looser in ("  ", " "):
        if score(looser) > max(1.5 * score(best), score(best)):
            best = looser
    return best


def _lines(data: bytes, encoding: str) -> Iterator[str]:
    stream = io.TextIOWrapper(io.BytesIO(data), encoding=encoding, newline="")
    while line := stream.readline(LONGEST_LINE):
        if "\0" in line or len(line) == LONGEST_LINE:
            raise InputError("this is not a table in text: save it as CSV or xlsx")
        yield line.lstrip("\ufeff")


def _rows(data: bytes, encoding: str, separator: str) -> Iterator[list[str]]:
    done = 0
    try:
        for row in _split(_lines(data, encoding), separator, True):
            yield row
            done += 1
    except csv.Error as error:
        raise InputError(
            f'row {done + 1} cannot be split into cells ({error}): look for a stray " mark'
        ) from None


def line_count(data: bytes) -> int:
    return max(data.count(b"\n"), data.count(b"\r"))


def read_text(data: bytes, encoding: str | None) -> tuple[Grid, str]:
    """The cells, and a description of the file's form."""
    check_size(count := line_count(data), 1)
    encoding = encoding or _encoding(data)
    try:
        head = islice((line for line in _lines(data, encoding) if line.strip()), 60)
        separator = _separator([line[:2000] for line in head])
        check_size(count, max(map(len, islice(_rows(data, encoding, separator), 60)), default=1))
        grid = Grid.from_rows(_rows(data, encoding, separator))
    except LookupError:
        raise InputError(f"--encoding {encoding} is unknown: try utf-8 or cp1252") from None
    except UnicodeError:
        raise InputError(
            f"the text is not valid {encoding}: save it as UTF-8, or name it with --encoding"
        ) from None
    grid = replace(grid, by_spaces=separator.startswith(" "))
    return grid, f"text in {encoding.removesuffix('-sig')}, separated by {SEPARATORS[separator]}"
