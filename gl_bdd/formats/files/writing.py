"""Write an output file or folder whole or not at all, and never over an input unasked."""

import os
import shutil
import stat
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TypeAlias

from gl_bdd.base.audience import option
from gl_bdd.base.checks import quote
from gl_bdd.errors import InputError

File: TypeAlias = str | os.PathLike[str]


def check_output(
    file: File,
    inputs: Iterable[File],
    suffixes: Iterable[str] = (),
    key: str = "output",
    overwrite: bool | None = None,
) -> None:
    """Refuse what is bound to go wrong, so that a command can do that before its work.

    A name with no suffix passes, since that may be a pipe or a device. `overwrite` is None
    where the user has no such option.
    """
    if not isinstance(file, str | os.PathLike) or not os.fspath(file):
        raise InputError(f"expected the name of a file, got {quote(file)}", key)
    name = os.fspath(file)
    if not overwrite and any(_same_file(name, each) for each in inputs):
        hint = "" if overwrite is None else f", or give {option('overwrite', True)}"
        raise InputError(f"{name} is one of the inputs; choose another name{hint}", key)
    if (allowed := list(suffixes)) and Path(name).suffix.lower() not in ("", *allowed):
        raise InputError(f"expected a name that ends in {' or '.join(allowed)}, got {name}", key)
    if os.path.isdir(name) or not os.path.isdir(os.path.dirname(name) or "."):
        cause = "it is a folder" if os.path.isdir(name) else "there is no such folder"
        raise InputError(f"cannot write {name}: {cause}", key)


def _same_file(one: File, other: File) -> bool:
    try:
        return os.path.samefile(one, other)
    except (OSError, ValueError):  # either may not exist
        return False


def write_output(
    file: File,
    content: str | bytes,
    inputs: Iterable[File] = (),
    suffixes: Iterable[str] = (),
    key: str = "output",
    overwrite: bool | None = None,
) -> None:
    check_output(file, inputs, suffixes, key, overwrite)
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    path = Path(os.path.realpath(file))
    draft = path.parent / f".gl-bdd.{os.getpid()}.part"
    try:
        if os.path.exists(file) and not path.is_file():  # such as a pipe, which must stay one
            Path(file).write_bytes(data)
            return
        _write_through(draft, data)
        if path.exists():
            draft.chmod(stat.S_IMODE(path.stat().st_mode))
        draft.replace(path)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(file)}: {error.strerror}", key) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def check_new_folder(folder: File, key: str) -> None:
    """It must be new or empty, since nothing is written over or among other files."""
    if not isinstance(folder, str | os.PathLike) or not os.fspath(folder):
        raise InputError(f"expected the name of a folder, got {quote(folder)}", key)
    cause = None
    try:
        path = Path(os.path.realpath(folder))
        if not path.parent.is_dir():
            cause = "there is no such folder to put it in"
        elif path.exists() and not path.is_dir():
            cause = "it is a file"
        elif path.exists() and any(path.iterdir()):
            cause = "the folder is not empty; name a new one"
        elif _same_file(path, os.curdir) or os.path.ismount(path):
            cause = "this folder cannot be replaced as a whole; name a new one inside it"
        elif not os.access(path.parent, os.W_OK):
            cause = f"there is no permission to write in {path.parent}"
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
    if cause:
        raise InputError(f"cannot write {os.fspath(folder)}: {cause}", key)


def write_folder(folder: File, files: Mapping[str, bytes], key: str) -> None:
    check_new_folder(folder, key)
    path = Path(os.path.realpath(folder))
    draft = path.parent / f".gl-bdd.{os.urandom(8).hex()}.part"
    try:
        draft.mkdir()
        for name, data in files.items():
            _write_through(draft / name, data)
        if path.exists():
            draft.chmod(stat.S_IMODE(path.stat().st_mode))
            path.rmdir()  # which fails, as the renaming does, if a file has come there since
        draft.rename(path)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(folder)}: {error.strerror}", key) from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _write_through(path: Path, data: bytes) -> None:
    with path.open("wb") as stream:
        stream.write(data)
        stream.flush()
        os.fsync(stream.fileno())
