"""The one place where files are read."""

import os
from collections.abc import Collection
from pathlib import Path

from gl_bdd.errors import InputError
from gl_bdd.formats.decoding import Decoded, decode
from gl_bdd.limits import MAX_FILE_BYTES


def read_bytes(path: Path) -> bytes:
    data = bytearray()
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            # In pieces: a pipe has no size, and one read up to the limit would reserve that much.
            while size <= MAX_FILE_BYTES and (piece := file.read(2**20)):
                data += piece
                size = len(data)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read the file: {getattr(error, 'strerror', error)}") from None
    if size > MAX_FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MB")
    return bytes(data)


def read_text(path: Path, expected: Collection[str] = ()) -> Decoded:
    return decode(read_bytes(path), expected)
