"""The one place where files are read."""

import codecs
from pathlib import Path

from gl_bdd.errors import InputError

_MAX_BYTES = 256 * 2**20


def read_bytes(path: Path) -> bytes:
    data = bytearray()
    try:
        with path.open("rb") as file:
            # In pieces: one read up to the limit would reserve that much for any file.
            while len(data) <= _MAX_BYTES and (piece := file.read(2**20)):
                data += piece
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read the file: {getattr(error, 'strerror', error)}") from None
    if len(data) > _MAX_BYTES:
        raise InputError(f"the file is larger than the limit of {_MAX_BYTES // 2**20} MB")
    return bytes(data)


def read_text(path: Path) -> str:
    """Read UTF-8, or UTF-16 with a byte-order mark."""
    data = read_bytes(path)
    marked = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return data.decode("utf-16" if marked else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError("this is not UTF-8 text; save it as UTF-8", f"line {line}") from None
