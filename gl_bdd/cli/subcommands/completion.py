"""`gl-bdd completion`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace, _SubParsersAction

from gl_bdd.cli.answer import Answer
from gl_bdd.cli.options import Commands, add_command

_NAMING_FILES = ("TARGET", "SPEC", "A", "B", "FILE")


def add_to(commands: Commands) -> None:
    summary = "print a script that lets a shell complete commands and options"
    parser = add_command(
        commands, "completion", summary, "bash > ~/.gl-bdd-completion", run, reads_targets=False
    )
    parser.add_argument("shell", choices=("bash", "zsh", "fish"))


def run(args: Namespace) -> Answer:
    script = _script(args.whole_parser(), args.shell)
    return Answer(lambda: {"text": script}, lambda out: out.write(f"{script}\n"))


def _script(parser: ArgumentParser, shell: str) -> str:
    import shtab

    [commands] = (each for each in parser._actions if isinstance(each, _SubParsersAction))
    for command in commands.choices.values():
        for argument in command._actions:
            if argument.metavar in _NAMING_FILES:
                argument.complete = shtab.FILE
            elif argument.metavar == "DIR":
                argument.complete = shtab.DIRECTORY
    return shtab.complete(parser, shell)
