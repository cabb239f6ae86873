"""Read a list of state vectors: one to a line, or the first column of a CSV."""

import re
from pathlib import Path

from gl_bdd.errors import at, reading
from gl_bdd.formats.text import read_text
from gl_bdd.processors import check_vector

# Commas part a vector's bits only inside brackets or quotes.
_FIRST_CELL = re.compile(r'"([^"]*)"|([<⟨(\[][^#]*?[>⟩)\]]|[^#,;\t]*)')


def read_vectors(name: str, length: int) -> list[str]:
    vectors: list[str] = []
    with reading(name):
        for number, line in enumerate(read_text(Path(name)).text.split("\n"), 1):
            text = "".join(_FIRST_CELL.findall(line.strip())[0]).strip()
            if text and (vectors or text.lower() != "vector"):
                with at(f"line {number}"):
                    vectors.append(check_vector(text, length, ""))
    return vectors
