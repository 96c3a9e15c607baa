"""Runs the tests with the lowest versions that pyproject.toml allows. Arguments go to pytest."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parent.parent
VENV = ROOT / "build" / "lowest"
# The groups are a package's name, its lowest version, and any environment marker.
_REQUIREMENT = re.compile(r"([\w-]+)(?:\[.*\])?>=([\d.]+)[^;]*(;.*)?")


def lowest_versions() -> list[str]:
    """Return pip constraints that pin each dependency to its lower bound."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    requirements = list(project["dependencies"])
    for extra in project["optional-dependencies"].values():
        requirements += extra
    constraints = []
    for requirement in requirements:
        if match := _REQUIREMENT.fullmatch(requirement):
            name, version, marker = match.groups(default="")
            constraints.append(f"{name}=={version}{marker}")
    return constraints


def main() -> None:
    if not VENV.exists():
        subprocess.check_call([sys.executable, "-m", "venv", VENV])
    python = str(VENV / "bin" / "python")
    constraints = VENV / "constraints.txt"
    constraints.write_text("\n".join(lowest_versions()))
    install = python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"
    subprocess.check_call([*install, "--constraint", constraints, "--editable", f"{ROOT}[test]"])
    environment = os.environ | {"NUMBA_CACHE_DIR": str(VENV / "kernels")}
    pytest = python, "-m", "pytest", "--numprocesses", "2", "--dist", "loadfile"
    sys.exit(subprocess.call([*pytest, *sys.argv[1:]], cwd=ROOT, env=environment))


if __name__ == "__main__":
    main()
