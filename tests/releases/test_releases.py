"""What a release stored and offered still holds. Never remake or edit a folder here: add one."""

import json
import lzma
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.releases import record

HERE = Path(__file__).parent
every_release = pytest.mark.parametrize(
    "release", [path.parent for path in HERE.glob("*/backup.zip")], ids=lambda path: path.name
)

CORRECTED = {
    r"(plans/6/(assignments|sign-off)|classes/2030/assignments|^.admin brigade)/": (
        "a student whose alpha was corrected dropped out of the published plan"
    ),
    r"^.viewer plans/5/sign-off/.body.(objections|token)": (
        "that a move by hand broke the rule on race told the student's race"
    ),
}
"""Patterns of the places where a release answered wrongly, each with what was wrong."""
NAME_OF_1 = "Lions"
"""The name of company 1, which 1.0.0 stored but left out of its messages and files."""
MAY_GROW = ("warnings", "metrics", "checks", "choices", "attributes", "addresses")
"""Lists that may gain entries. Every object may gain keys."""


def losses(then, now, place=""):
    """Each place where `now` no longer says what `then` did."""
    if any(re.search(pattern, place) for pattern in CORRECTED):
        return []
    if isinstance(then, dict) and isinstance(now, dict):
        found = (losses(then[key], now.get(key, "(missing)"), f"{place}.{key}") for key in then)
        return [loss for each in found for loss in each]
    if isinstance(then, list) and isinstance(now, list):
        if len(then) == len(now):
            found = (losses(old, now[at], f"{place}[{at}]") for at, old in enumerate(then))
            return [loss for each in found for loss in each]
        if place.endswith(MAY_GROW):
            gone = [old for old in then if all(losses(old, new, f"{place}[]") for new in now)]
            return [f"{place} has lost {old!r}" for old in gone]
    if isinstance(then, str) and isinstance(now, str) and NAME_OF_1 not in then:
        now = now.replace(NAME_OF_1, "1")
    if isinstance(then, str) and isinstance(now, str) and "format=csv" in place:
        now = now[: len(then)] if now.startswith(f"{then},") else now  # columns may be added
    same = now == (pytest.approx(then) if isinstance(then, float) else then)
    return [] if same else [f"{place} was {then!r}, and is {now!r}"]


def test_an_addition_is_no_loss_but_a_change_is():
    then = {"stale": "", "warnings": ["a"], "rows": [1]}
    assert losses(then, {"stale": "", "warnings": ["b", "a"], "rows": [1], "more": 1}) == []
    assert len(losses(then, {"stale": "Changed", "warnings": [], "rows": [1, 2]})) == 3


@every_release
def test_a_released_database_reads_as_it_did(release, tmp_path):
    database = tmp_path / "released.sqlite3"
    database.write_bytes(lzma.decompress((release / "database.sqlite3.xz").read_bytes()))
    variables = {"BRP_DATA_DIR": str(tmp_path), "DATABASE_URL": f"sqlite:///{database}"}
    done = subprocess.run(
        [sys.executable, record.__file__, "answers", release],
        env=os.environ | variables | {"PYTHONPATH": str(HERE.parents[1])},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert losses(record.read(release)["answers"], json.loads(done.stdout)) == []


@every_release
@pytest.mark.django_db(transaction=True)
def test_a_released_backup_reads_as_it_did(release):
    record.command("restore", str(release / "backup.zip"), "--force")
    recorded = record.read(release)
    now = record.answers(recorded["tokens"], recorded["paths"])
    assert losses(recorded["answers"], now) == []


@every_release
def test_released_routes_flags_and_names_are_still_offered(release, db):
    then = json.loads(lzma.decompress((release / "surface.json.xz").read_bytes()))
    now = record.surface()
    for name, old in then["python"].items():
        arguments = now["python"][name]["arguments"]
        added = arguments[len(old["arguments"]) :]
        assert all(default is not None for _, _, default in added), f"{name} needs more arguments"
        del arguments[len(old["arguments"]) :]
    for route, old in then["rest"].items():
        needed = {key for key, required in now["rest"][route].items() if required}
        assert needed <= old.keys(), f"{route} needs more keys"
    assert losses(then, now) == []
