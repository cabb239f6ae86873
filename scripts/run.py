"""Run a command in the project's own environment, creating `.venv` on first use.

Examples: `python3 scripts/run.py gl-bdd --help`, `python3 scripts/run.py pytest`.
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
TOOLS = VENV / ("Scripts" if os.name == "nt" else "bin")


def install() -> None:
    """Install the project with its development tools, unless that is up to date."""
    stamp = VENV / "installed.sha256"
    wanted = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing gl_bdd into {VENV} ...", file=sys.stderr)
    pip = [str(TOOLS / "python"), "-m", "pip", "--disable-pip-version-check", "--quiet"]
    for step in (
        [sys.executable, "-m", "venv", str(VENV)],
        [*pip, "install", "--editable", ".[dev]"],
    ):
        if subprocess.call(step, cwd=ROOT, stdout=sys.stderr):
            sys.exit(f"Installation failed at: {' '.join(step)}")
    stamp.write_text(wanted)


def main(command: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this runs before pip can check
        sys.exit("gl_bdd needs Python 3.11 or later.")
    if not command:
        sys.exit(__doc__)
    install()
    program = shutil.which(command[0], path=TOOLS)
    if program is None:
        sys.exit(f"There is no command {command[0]!r} in {TOOLS}.")
    try:
        return subprocess.call([program, *command[1:]])
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
