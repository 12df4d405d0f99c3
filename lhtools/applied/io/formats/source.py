"""Loading and unpacking the bytes of a file or of standard input, within the size limits."""

import bz2
import gzip
import io
import lzma
import os
import sys
from collections.abc import Callable

from lhtools.applied.io.formats.r_data import R_SIGNATURES
from lhtools.applied.io.formats.text import line_count
from lhtools.applied.io.formats.workbook import WORKBOOK_SIGNATURES
from lhtools.applied.io.limits import MOST_BYTES, check_size, check_unpacked
from lhtools.errors import InputError
from lhtools.files import CLOSE_IT, users_path

DECOMPRESSORS: dict[bytes, Callable[..., io.BufferedIOBase]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}


def _check_bytes(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(f"the file is larger than {MOST_BYTES // 2**20} MB: split it")


def load(path: str | os.PathLike[str]) -> tuple[bytes, str]:
    """Return the content of a file, or of standard input for '-', and its name for messages."""
    name = "standard input" if path == "-" else os.fspath(path)
    try:
        if path != "-":
            _check_bytes(os.stat(path := users_path(path)).st_size)
        with sys.stdin.buffer if path == "-" else open(path, "rb") as stream:
            content, lines = bytearray(), 0
            while chunk := stream.read(2**20):
                content += chunk
                _check_bytes(len(content))
                if not content.startswith((*WORKBOOK_SIGNATURES, *R_SIGNATURES, *DECOMPRESSORS)):
                    check_size(lines := lines + line_count(chunk), 1)
    except OSError as error:
        if isinstance(error, PermissionError) and os.path.isfile(path):
            raise InputError(f"{name}: {error.strerror}. {CLOSE_IT}") from None
        raise InputError(f"{name}: {error.strerror}: give the path of a readable file") from None
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
    return bytes(content), name


def unpack(data: bytes) -> bytes:
    """Return the content of a compressed file. It is measured before it is held in memory."""
    _check_bytes(len(data))
    opener = next(
        (opens for signature, opens in DECOMPRESSORS.items() if data.startswith(signature)), None
    )
    if opener is None:
        return data
    try:
        with opener(io.BytesIO(data)) as stream:
            while stream.read(2**22):
                check_unpacked(stream.tell())
            stream.seek(0)
            return stream.read()
    except InputError:
        raise
    except Exception:  # each decompressor has its own errors
        raise InputError(
            "the compressed file is damaged or cut short: download or copy it again"
        ) from None
