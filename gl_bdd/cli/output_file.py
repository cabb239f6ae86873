"""Write a command's output file whole or not at all, and never over an input."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from gl_bdd.errors import InputError


def write_output(name: str, text: str, inputs: Iterable[str | None]) -> None:
    for each in filter(None, inputs):
        with suppress(OSError):  # either may not exist
            if os.path.samefile(name, each):
                raise InputError(f"{name} is one of the inputs; choose another name", "output")
    path = Path(os.path.realpath(name))
    draft = path.parent / f".{path.name}.{os.getpid()}.part"
    try:
        if os.path.exists(name) and not path.is_file():  # such as a pipe, which must stay one
            Path(name).write_text(text, encoding="utf-8")
        else:
            draft.write_text(text, encoding="utf-8")
            draft.replace(path)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise InputError(f"cannot write {name}: {error.strerror}", "output") from None
