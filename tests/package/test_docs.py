"""The manual's examples do what it shows, and it names the whole public surface."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import gl_bdd
from gl_bdd.cli.parser import build_parser

COMMANDS = build_parser()._subparsers._group_actions[0].choices
ROOT = Path(__file__).parents[2]
PAGES = {
    path.name: path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}


def blocks(page, language):
    """Return each fenced block with the file name, if any, that follows its language."""
    return re.findall(rf"^```{language} ?(\S*)\n(.*?)^```", PAGES[page], re.DOTALL | re.MULTILINE)


def _either(text):
    """The back end depends on the platform, and a proof's hash on the solver's version."""
    return re.sub(r"\b[0-9a-f]{64}\b", "HASH", text.replace("on oxidd", "on cudd"))


def pages_with(language):
    return [page for page in PAGES if blocks(page, language)]


@pytest.mark.parametrize("page", pages_with("console"))
def test_commands_print_what_is_shown(page, cli, saved, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in blocks(page, "toml") + blocks(page, "csv"):
        saved(text, name)
    for _, block in blocks(page, "console"):
        for command, shown in re.findall(r"^\$ gl-bdd (.*)\n((?:(?!\$ ).*\n)*)", block, re.M):
            run = cli(*shlex.split(command))
            assert run.err + _either(run.out) == _either(shown)


@pytest.mark.parametrize("page", pages_with("toml"))
def test_problem_files_load(page):
    for _, text in blocks(page, "toml"):
        assert gl_bdd.show(gl_bdd.loads(text)).edges


@pytest.mark.parametrize("page", pages_with("pycon"))
def test_python_prints_what_is_shown(page):
    text = "\n".join(block for _, block in blocks(page, "pycon"))
    results = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, {}, page, "", 0)
    )
    assert results.attempted
    assert not results.failed


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    folder = ROOT if page == "README.md" else ROOT / "docs"
    for file, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", PAGES[page]):
        assert (folder / (file or page)).is_file()
        headings = re.findall(r"^#+ (.*)", PAGES.get(Path(file or page).name, ""), re.M)
        anchors = {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}
        assert anchor in {"", *anchors}
    assert page == "README.md" or f"(docs/{page})" in PAGES["README.md"]


@pytest.mark.parametrize("name", gl_bdd.__all__)
def test_every_public_name_is_documented(name):
    assert re.search(rf"`{name}\b", PAGES["python.md"])


@pytest.mark.parametrize("command", COMMANDS)
def test_every_option_is_documented(command, cli):
    options = set(re.findall(r"--[a-z-]+", cli(command, "--help").out)) - {"--help"}
    assert "--json" in options
    assert options <= set(re.findall(r"`(--[a-z-]+)", PAGES["commands.md"]))


@pytest.mark.parametrize("page", ["architecture.md", "development.md"])
def test_the_files_that_the_manual_names_exist(page):
    tops = [ROOT / top for top in ("gl_bdd", "tests", "scripts")]
    paths = [path for top in tops for path in (top, *top.rglob("*"))]
    named = re.findall(r"`([\w/]+(?:\.pyi?|/))`", PAGES[page])
    assert len(named) > 5
    assert [name for name in named if not any(path.match(name) for path in paths)] == []
