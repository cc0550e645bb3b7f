import os
import re
import subprocess
import sys
from pathlib import Path

from django.core.management import get_commands

from brp_site.cli import main
from tests.processes import brp

MANAGE = Path(__file__).parents[2] / "manage.py"


def test_help_lists_commands_that_exist(capsys):
    assert main([]) == 0
    listed = re.findall(r"^  ([a-z-]+) ", capsys.readouterr().out, re.MULTILINE)
    assert {"solve", "serve", "restore"} <= set(listed) <= set(get_commands())


def test_a_command_on_files_loads_no_django_and_makes_no_data_folder(tmp_path):
    (tmp_path / "roster.csv").write_text("alpha,company\na,1\nb,2\n")
    done = subprocess.run(
        [sys.executable, "-X", "importtime", MANAGE, "suggest-rules", "roster.csv"],
        cwd=tmp_path,
        env={**os.environ, "BRP_DATA_DIR": str(tmp_path / "data")},
        capture_output=True,
        text=True,
        check=True,
    )
    imported = set(re.findall(r"\| +(\w+)", done.stderr))
    assert "solver" in imported
    assert imported.isdisjoint({"django", "pandas", "openpyxl", "zipcodes"})
    assert not (tmp_path / "data").exists()


def test_a_crash_does_not_end_as_a_broken_rule_would(monkeypatch, capsys):
    monkeypatch.setattr("scenarios.management.on_files.audit.run", lambda _: {}["missing"])
    assert main(["audit", "roster.csv", "plan.csv"]) == 70
    assert "KeyError" in capsys.readouterr().err


def test_a_bad_setting_is_bad_input(tmp_path):
    done = brp(tmp_path, "token", "anyone", BRP_WORKERS="many")
    assert done.returncode == 2
    assert done.stderr.startswith('BRP_WORKERS is "many".')
