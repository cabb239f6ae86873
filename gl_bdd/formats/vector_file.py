"""Read a list of state vectors: one to a line, or the first column of a CSV."""

import re
from pathlib import Path

from gl_bdd.errors import at, reading
from gl_bdd.formats.text import read_text
from gl_bdd.processors import check_vector

_END_OF_THE_VECTOR = re.compile(r"[#,;\t]")


def read_vectors(name: str, length: int) -> list[str]:
    vectors = []
    with reading(name):
        for number, line in enumerate(read_text(Path(name)).splitlines(), 1):
            text = _END_OF_THE_VECTOR.split(line.strip())[0].strip(' "<>')
            if text and (number, text) != (1, "vector"):
                with at(f"line {number}"):
                    vectors.append(check_vector(text, length, ""))
    return vectors
