import json
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from io import StringIO
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.db import IntegrityError, connection

import scenarios.migrations
from brp_site.backups import saving
from brp_site.backups.manifest import MANIFEST_NAME
from brp_site.database import applied_migrations
from scenarios.access import COMMAND
from scenarios.models import ApiToken, Scenario, Sport, Student, User
from scenarios.operations.scenarios import clone_scenario, delete_scenario, update_scenario
from scenarios.operations.users import create_token
from scenarios.queries.snapshots import full_audit
from tests.portal import PASSWORD, import_small_class, solve_scenario
from tests.processes import brp

pytestmark = pytest.mark.django_db(transaction=True)

LATER_MIGRATION = """
from django.db import migrations, models

def shout(apps, editor):
    apps.get_model("scenarios", "Scenario").objects.update(title=models.functions.Upper("title"))

class Migration(migrations.Migration):
    dependencies = [("scenarios", "{latest}")]
    operations = [
        migrations.RenameField("scenario", "name", "title"),
        migrations.AddField("scenario", "season", models.TextField(default="spring")),
        migrations.RunPython(shout),
    ]
"""


def command(*arguments):
    call_command(*map(str, arguments), stdout=StringIO())


def everything():
    models = apps.get_app_config("scenarios").get_models()
    return {model.__name__: list(model.objects.order_by("pk").values()) for model in models}


def contents(path):
    with ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rows_in(path):
    tables = {name: data for name, data in contents(path).items() if name != MANIFEST_NAME}
    return {name: list(map(json.loads, data.splitlines())) for name, data in tables.items()}


def rewrite(path, name, change):
    members = contents(path)
    with ZipFile(path, "w") as archive:
        for member, data in members.items():
            archive.writestr(member, change(data) if member == name else data)


@pytest.fixture
def backup(publication, scenario, tmp_path):
    update_scenario(COMMAND, scenario, {"notes": 'Zoë said "%s"\n\u2028\\'})
    command("backup", tmp_path / "brp.zip")
    return tmp_path / "brp.zip"


def test_a_restore_brings_back_every_row_as_it_was(backup, plan, planner):
    _, token = create_token(COMMAND, planner)
    deleted = clone_scenario(COMMAND, plan.run.scenario)
    delete_scenario(COMMAND, deleted)
    command("backup", backup)
    before = everything()
    import_small_class(COMMAND, 2030)

    command("restore", backup, "--force")

    assert everything() == before
    assert full_audit(plan).keeps_every_rule
    assert User.objects.get(username="planner").check_password(PASSWORD)
    assert ApiToken.authenticate(token).user == planner
    # A new scenario must not inherit the history of the deleted one.
    assert clone_scenario(COMMAND, plan.run.scenario).pk > deleted.pk
    with pytest.raises(IntegrityError, match="History cannot"):
        connection.cursor().execute("DELETE FROM scenarios_change")


def test_a_restore_does_not_overwrite_unless_told_to(backup):
    import_small_class(COMMAND, 2030)
    before = everything()
    with pytest.raises(CommandError, match="Add --force to replace"):
        command("restore", backup)
    assert everything() == before


@pytest.mark.slow
def test_an_installation_moves_from_a_new_sqlite_folder_to_this_database(backup, tmp_path):
    """On PostgreSQL, this is the move there from SQLite, and back."""
    moved = tmp_path / "moved.zip"
    assert brp(tmp_path / "data", "restore", backup).returncode == 0
    assert brp(tmp_path / "data", "backup", moved).returncode == 0
    assert rows_in(moved) == rows_in(backup)
    before = everything()
    call_command("flush", interactive=False)

    command("restore", moved)

    assert everything() == before
    import_small_class(COMMAND, 2030)
    assert solve_scenario(COMMAND, Scenario.objects.get()).plans.count() == 1


DAMAGE = {
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:-400]),
    "not a zip": lambda path: path.write_text("alpha,name"),
    "a row lost": lambda path: rewrite(path, "scenarios_change.jsonl", lambda d: d.split(b"\n")[0]),
    "a row garbled": lambda path: rewrite(path, "scenarios_run.jsonl", lambda d: d[:-9]),
    "a broken link": lambda path: rewrite(
        path, "scenarios_classyear.jsonl", lambda data: data.replace(b"2027", b"2028")
    ),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_backup_changes_nothing(backup, damage):
    DAMAGE[damage](backup)
    before = everything()
    with pytest.raises(CommandError, match="is damaged, or is not a backup"):
        command("restore", backup, "--force")
    assert everything() == before


def test_a_backup_from_a_newer_release_asks_for_an_upgrade(backup):
    manifest = json.loads(contents(backup)[MANIFEST_NAME])
    for newer in ({"format": 2, "tables": None}, {"migrations": ["0099_future"]}):
        rewrite(backup, MANIFEST_NAME, lambda _, newer=newer: json.dumps(manifest | newer))
        with pytest.raises(CommandError, match="A newer BRP made this backup"):
            command("restore", backup, "--force")


@pytest.mark.slow
def test_a_later_release_restores_todays_backup_and_migrates_it(backup, tmp_path, settings):
    package = tmp_path / "later_migrations"
    shutil.copytree(Path(scenarios.migrations.__file__).parent, package)
    (package / "9999_later.py").write_text(LATER_MIGRATION.format(latest=applied_migrations()[-1]))
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(tmp_path)
        settings.MIGRATION_MODULES = {"scenarios": package.name}
        command("restore", backup, "--force")
    with connection.cursor() as cursor:
        cursor.execute("SELECT title, season FROM scenarios_scenario")
        migrated = cursor.fetchall()

    settings.MIGRATION_MODULES = {}
    with pytest.raises(CommandError, match="A newer BRP has upgraded this database"):
        command("migrate")
    command("restore", backup, "--force")
    assert migrated == [("SPRING SHUFFLE", "spring")]


def test_a_backup_is_of_one_moment_and_keeps_no_writer_waiting(backup, tmp_path, monkeypatch):
    save_table, years = saving._save_table, iter([2030])

    def write_elsewhere(year):
        import_small_class(COMMAND, year)
        connection.close()

    def save_while_someone_imports(archive, model):
        with ThreadPoolExecutor() as pool:
            list(pool.map(write_elsewhere, years))
        return save_table(archive, model)

    monkeypatch.setattr(saving, "_save_table", save_while_someone_imports)
    command("backup", tmp_path / "busy.zip")

    assert Student.objects.count() == 48
    assert rows_in(tmp_path / "busy.zip") == rows_in(backup)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such permissions.")
def test_only_its_owner_can_read_a_backup(backup):
    assert backup.stat().st_mode & 0o777 == 0o600


def test_a_backup_replaces_no_other_file_and_explains_a_bad_path(tmp_path):
    Sport.objects.create(name="Rugby")
    (tmp_path / "notes.txt").write_text("keep me")
    with pytest.raises(CommandError, match="exists and is not a backup"):
        command("backup", tmp_path / "notes.txt")
    with pytest.raises(CommandError, match="Cannot write"):
        command("backup", tmp_path / "nowhere" / "brp.zip")
    with pytest.raises(CommandError, match="Cannot read"):
        command("restore", tmp_path / "missing.zip")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [
        ("notes.txt", "keep me")
    ]
