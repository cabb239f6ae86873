import json
import shutil
import subprocess
from importlib.util import find_spec
from typing import NamedTuple
from xml.etree import ElementTree

import pytest
from tolerance import approx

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
def brief_hope(monkeypatch):
    """Shorten the moment that a diagram gets even though it looks far too large."""
    monkeypatch.setattr("gl_bdd.questions.settle._SECONDS_IF_HOPELESS", 0.05)


@pytest.fixture
def scram():
    """Return SCRAM's probability for a tree, to the six digits that it prints."""
    if shutil.which("scram") is None:
        pytest.skip("SCRAM is not installed")

    def run(path, *options):
        command = ["scram", "--bdd", "--probability", "true", "-l", "1", *map(str, options), path]
        done = subprocess.run(command, capture_output=True, text=True, check=False, timeout=60)
        assert done.returncode == 0, done.stderr + path.read_text()
        found = ElementTree.fromstring(done.stdout).find(".//sum-of-products").get("probability")
        return approx(float(found), rel=6e-6)

    return run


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
