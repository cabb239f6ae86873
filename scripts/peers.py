"""Install the peers in `.peers`, apart from the project's environment and from the system."""

import shutil
import subprocess
import sys
from pathlib import Path

HOME = Path(__file__).resolve().parent.parent / ".peers"
PYTHON = HOME / "bin" / "python"
PACKAGES = ("relibmss", "repyability", "graphillion", "d4solver")


def install_python_peers() -> str:
    """Return their versions."""
    pip = [str(PYTHON), "-m", "pip", "--disable-pip-version-check"]
    stamp = HOME / "installed"
    if not stamp.exists() or stamp.read_text() != " ".join(PACKAGES):
        print(f"Installing the peers into {HOME} ...", file=sys.stderr)
        _do([sys.executable, "-m", "venv", str(HOME)])
        _do([*pip, "install", "--quiet", *PACKAGES])
        stamp.write_text(" ".join(PACKAGES))
    lines = _do([*pip, "freeze"]).splitlines()
    return ", ".join(line.replace("==", " ") for line in lines if line.lower().startswith(PACKAGES))


def scram_command() -> list[str]:
    """Use the system's SCRAM, or else unpack Debian's with its libraries, which needs no root."""
    if shutil.which("scram"):
        return ["scram"]
    root = HOME / "scram"
    program = root / "usr" / "bin" / "scram"
    if not program.exists():
        if not shutil.which("apt-get"):
            sys.exit("Put SCRAM on the PATH: there is no apt-get here to fetch it with.")
        root.mkdir(parents=True, exist_ok=True)
        plan = _do(["apt-get", "install", "--simulate", "--no-install-recommends", "scram"])
        missing = [line.split()[1] for line in plan.splitlines() if line.startswith("Inst ")]
        _do(["apt-get", "download", *missing], root)
        for package in root.glob("*.deb"):
            _do(["dpkg", "--extract", str(package), str(root)])
    libraries = ":".join({str(path.parent) for path in root.rglob("*.so*")})
    return ["env", f"LD_LIBRARY_PATH={libraries}", str(program)]


def _do(command: list[str], folder: Path | None = None) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"This failed: {' '.join(command)}\n{done.stderr}")
    return done.stdout
