"""Runs the tests with the lowest versions that pyproject.toml allows. Arguments go to pytest."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parent.parent
PLACE = ROOT / "build" / "lowest"


def lowest_versions() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = project["optional-dependencies"].values()
    wanted = (each for group in (project["dependencies"], *extras) for each in group)
    floors = (re.fullmatch(r"([\w-]+)(?:\[.*\])?>=([\d.]+)[^;]*(;.*)?", each) for each in wanted)
    return [f"{found[1]}=={found[2]}{found[3] or ''}" for found in floors if found]


def main() -> None:
    python, constraints = str(PLACE / "bin" / "python"), PLACE / "constraints.txt"
    if not PLACE.exists():
        subprocess.check_call([sys.executable, "-m", "venv", PLACE])
    constraints.write_text("\n".join(lowest_versions()))
    install = "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--constraint"
    subprocess.check_call([python, *install, constraints, "--editable", f"{ROOT}[test]"])
    settings = os.environ | {"NUMBA_CACHE_DIR": str(PLACE / "kernels")}
    words = "-m", "pytest", "--numprocesses", "2", "--dist", "loadfile", *sys.argv[1:]
    sys.exit(subprocess.call([python, *words], cwd=ROOT, env=settings))


if __name__ == "__main__":
    main()
