"""The command and the library each speak their user's words, and long work shows that it moves."""

import ast
import os
import re
import select
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

import gl_bdd
from gl_bdd.cli.parser import COMMANDS

PACKAGE = Path(gl_bdd.__file__).parent
PATIENCE = 60
WIDE = "grid = [30, 30]\nsystem.fails_when = [{ block = [2, 2] }]\nmodel.tolerates = 3\n"
on_a_terminal = pytest.mark.skipif(sys.platform == "win32", reason="it needs a terminal")


def test_every_command_is_one_file():
    files = {path.stem for path in (PACKAGE / "cli" / "subcommands").glob("[a-z]*.py")}
    assert files == set(COMMANDS)


def test_no_message_of_the_library_holds_a_flag():
    found = []
    for path in PACKAGE.rglob("*.py"):
        if "cli" in path.relative_to(PACKAGE).parts:
            continue
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        texts = (n.value for n in nodes if isinstance(n, ast.Constant) and n not in docstrings)
        found += (text for text in texts if re.search(r"(^|[ (])--[a-z]", str(text)))
    assert found == []


def test_an_error_names_keywords_or_flags(cli):
    with pytest.raises(gl_bdd.InputError, match="give p=, q=, rate=, components=, or"):
        gl_bdd.reliability("K(1,3)")
    assert "give --p, --q, --rate, --components, or" in cli("reliability", "K(1,3)").err


@pytest.mark.parametrize("budget", [{}, {"timeout": PATIENCE}])
def test_a_warning_does_so_from_another_process_too(cli, saved, budget):
    path = saved("processors = 2100\nsystem.fails_when = [{ any = 1, of = 'x1' }]")
    flags = [f"--{key}={value}" for key, value in budget.items()]
    assert "--only polynomial gives it" in cli("analyze", path, *flags).err
    assert 'only="polynomial" gives it' in gl_bdd.analyze(path, **budget).warnings[0]


def test_a_progress_function_hears_exact_work_and_can_stop_it():
    def stop(progress):
        if progress.task.startswith("Building the system's diagram"):
            raise TimeoutError

    for budget in ({}, {"timeout": PATIENCE}):
        with pytest.raises(TimeoutError):
            gl_bdd.verify(gl_bdd.loads(WIDE), method="exact", progress=stop, **budget)


@on_a_terminal
@pytest.mark.parametrize("command", ["verify", "repair", "diff", "analyze"])
def test_the_bar_moves_while_a_back_end_computes_and_ends_with_the_command(saved, command, backend):
    path = saved(WIDE if command in ("verify", "repair") else WIDE.partition("model")[0])
    targets = [path, "K(3,900)"] if command == "diff" else [path]
    ours, theirs = os.openpty()
    process = psutil.Popen(
        [sys.executable, "-m", "gl_bdd", command, *targets, "--route=direct", "--backend", backend],
        stderr=theirs,
        stdout=subprocess.DEVNULL,
        env=os.environ | {"TERM": "xterm", "COLUMNS": "100"},
    )
    os.close(theirs)
    try:
        shown = b""
        while len(set(re.findall(rb"(\d:\d\d:\d\d) +[\d,]+ MB +Building", shown))) < 2:
            assert select.select([ours], [], [], PATIENCE)[0]
            shown += os.read(ours, 4096)
    finally:
        process.kill()
        process.wait()
    # The terminal ends once the drawer has let go of it too.
    with suppress(OSError):
        while select.select([ours], [], [], PATIENCE)[0] or pytest.fail("the drawer lives on"):
            if not os.read(ours, 4096):
                break
    os.close(ours)
