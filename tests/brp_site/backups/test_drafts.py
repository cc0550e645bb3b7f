import subprocess
import sys

import pytest

from brp_site.backups import drafts

KILLED = """
import os, signal, sys
from pathlib import Path
from brp_site.backups import drafts
if sys.argv[2] == "named":
    del os.O_TMPFILE
with drafts.replacing(Path(sys.argv[1])) as file:
    file.write(b"half a roster" * 9999)
    os.kill(os.getpid(), signal.SIGKILL)
"""
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux has nameless files.")


def killed_while_writing(path, how):
    assert subprocess.run([sys.executable, "-c", KILLED, path, how], check=False).returncode == -9


def test_a_killed_backup_leaves_the_last_one_and_nothing_else(tmp_path):
    path = tmp_path / "brp.zip"
    path.write_text("last night's")
    killed_while_writing(path, "nameless")
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [
        ("brp.zip", "last night's")
    ]


@pytest.mark.parametrize("has_nameless_files", [True, False])
def test_the_next_backup_removes_named_drafts(tmp_path, monkeypatch, has_nameless_files):
    path = tmp_path / "brp[1].zip"
    killed_while_writing(path, "named")
    (draft,) = tmp_path.iterdir()
    assert (draft.suffix, draft.stat().st_mode & 0o777) == (".partial", 0o600)
    (tmp_path / ".brp[1].zip.k3_x9a0q").touch()
    (tmp_path / "brp[1].zip.notes").touch()
    if not has_nameless_files:
        monkeypatch.delattr("os.O_TMPFILE")

    with drafts.replacing(path) as file:
        file.write(b"whole")

    assert sorted(each.name for each in tmp_path.iterdir()) == ["brp[1].zip", "brp[1].zip.notes"]
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (b"whole", 0o600)
