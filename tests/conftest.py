import json
from importlib.util import find_spec
from typing import NamedTuple

import pytest

from gl_bdd.cli.main import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture(params=["cudd", "oxidd"])
def backend(request):
    """Run a test on each back end. Only CUDD may be missing, and only where dd is."""
    if request.param == "cudd" and find_spec("dd") is None:
        pytest.skip("dd has no wheel for this platform")
    return request.param


@pytest.fixture(params=["direct", "compositional"])
def route(request):
    return request.param


@pytest.fixture
def cli(capsys, monkeypatch):
    """Run the command in this process."""
    monkeypatch.setenv("COLUMNS", "120")
    monkeypatch.delenv("FORCE_COLOR", raising=False)

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def saved(tmp_path):
    """Write text to a file, and return its path."""

    def save(text, name="problem.toml"):
        path = tmp_path / name
        path.write_text(text, encoding="utf-8")
        return path

    return save
