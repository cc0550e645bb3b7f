"""Prints each dependency at the lowest version that pyproject.toml allows, for pip's -c."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
for requirement in project["dependencies"]:
    if ";" not in requirement:  # the others only adapt one of these to a platform
        found = re.match(r"([\w-]+)(?:\[\w+\])?>=([\d.]+)", requirement)
        assert found, f"Give {requirement} a lower bound."
        print(f"{found[1]}=={found[2]}")
