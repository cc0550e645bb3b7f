"""Runs the very commands of docs/api.md against a real `brp serve`."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from tests.api import ROOT, Api, schema
from tests.processes import Server, environment

PAGE = (Path(__file__).parents[3] / "docs" / "api.md").read_text(encoding="utf-8")
TOOLS = ("bash", "curl", "jq")


@pytest.fixture
def served(tmp_path):
    """The environment of a shell beside a running server."""
    server, path = (
        Server(tmp_path),
        f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    )
    try:
        yield environment(tmp_path / "data", API=f"{server.url}/api/v1", PATH=path, no_proxy="*")
    finally:
        server.kill_all()


@pytest.mark.skipif(not all(map(shutil.which, TOOLS)), reason=f"It needs {', '.join(TOOLS)}.")
def test_the_curl_walk_goes_from_import_to_export_and_history(served, tmp_path):
    script = "".join(re.findall(r"```sh\n(.*?)```", PAGE, re.DOTALL))
    command = ["bash", "-euo", "pipefail", "-c", script]
    walk = subprocess.run(
        command, cwd=tmp_path, env=served, input="", capture_output=True, text=True, timeout=300
    )
    assert walk.returncode == 0, walk.stdout + walk.stderr
    for printed in ('"new": 1097', '"status": "optimal"', '"pairs": 227', "\n304\n"):
        assert printed in walk.stdout
    assert "scripts\tapi\tPublished plan 1 for the class of 2027" in walk.stdout
    with (tmp_path / "final.csv").open(encoding="utf-8-sig", newline="") as file:
        assert len(list(csv.DictReader(file))) == 1097
    assert "Company 30" in openpyxl.load_workbook(tmp_path / "final.xlsx").sheetnames


def test_the_page_names_every_route():
    endings = {route.removeprefix(ROOT).split("/")[-2] for route in schema()["paths"]}
    assert not [word for word in endings if "{" not in word and f"{word}/`" not in PAGE]


def test_the_pages_error_is_a_real_one(planner):
    rules = [{"measure": "count", "of": "students", **limit} for limit in ({"min": 1}, {})]
    error = Api(planner).post("scenarios/", {"name": "x", "class_year": 2027, "rules": rules}, 400)
    assert error == json.loads(re.search(r"```json\n(.*?)```", PAGE, re.DOTALL)[1])
