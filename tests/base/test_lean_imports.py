"""A library that is imported in part is still whole for whoever wants it."""

import sys
from importlib import import_module

import pytest

from gl_bdd.base.audience import Audience, serving
from gl_bdd.base.lean_imports import hiding, skipping_init


@pytest.fixture(autouse=True)
def _library(tmp_path, monkeypatch):
    (tmp_path / "bulky").mkdir()
    (tmp_path / "bulky/__init__.py").write_text("from . import part, rest")
    (tmp_path / "bulky/part.py").touch()
    (tmp_path / "bulky/rest.py").touch()
    monkeypatch.syspath_prepend(tmp_path)
    yield
    for name in ("bulky", "bulky.part", "bulky.rest"):
        sys.modules.pop(name, None)


def test_a_module_loads_without_the_rest_of_its_package():
    with skipping_init("bulky"):
        part = import_module("bulky.part")
    assert "bulky.rest" not in sys.modules
    whole = import_module("bulky")
    assert (whole.part, whole.rest) == (part, sys.modules["bulky.rest"])


def test_a_missing_package_is_an_import_error():
    with pytest.raises(ImportError), skipping_init("absent"):
        import_module("absent.part")


def test_only_the_command_hides_a_package():
    with serving(Audience(uses_flags=True)), hiding("bulky"), pytest.raises(ImportError):
        import_module("bulky")
    with hiding("bulky"):
        assert import_module("bulky")


@pytest.mark.parametrize("leanly", [hiding, skipping_init])
def test_a_package_that_is_loaded_is_left_alone(leanly):
    whole = import_module("bulky")
    with serving(Audience(uses_flags=True)), leanly("bulky"):
        assert import_module("bulky") is whole
    assert sys.modules["bulky"] is whole
