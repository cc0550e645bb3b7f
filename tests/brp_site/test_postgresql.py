"""`brp migrate`, as every start runs it, against databases that will not do."""

import os
import shutil
import subprocess
import tempfile
import uuid
from pathlib import Path

import pytest
from django.db import connection

from tests.processes import brp, needs_program, wait_for

pytestmark = [
    pytest.mark.skipif(connection.vendor != "postgresql", reason="They need PostgreSQL."),
    pytest.mark.django_db(transaction=True),
]


def sql(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)


def url(user, name):
    info = connection.connection.info
    return f"postgres://{user}:secret@/{name}?host={info.host}&port={info.port}"


@pytest.fixture
def name():
    """Of a user, and of the database that the test may make."""
    made = f"brp_{uuid.uuid4().hex[:8]}"
    sql(f"CREATE ROLE {made} LOGIN PASSWORD 'secret'")
    yield made
    sql(f"DROP DATABASE IF EXISTS {made} WITH (FORCE)")
    sql(f"DROP ROLE {made}")


def refusal(folder, address):
    done = brp(folder, "migrate", DATABASE_URL=address)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
    return done.stderr


def test_a_database_in_another_encoding_is_refused(name, tmp_path):
    sql(f"CREATE DATABASE {name} OWNER {name} ENCODING LATIN1 LOCALE 'C' TEMPLATE template0")
    assert "is in LATIN1, and names need UTF-8" in refusal(tmp_path, url(name, name))


def test_someone_elses_database_is_refused(name, tmp_path):
    theirs = connection.settings_dict["NAME"]
    assert f'"{name}" does not own the database' in refusal(tmp_path, url(name, theirs))


@pytest.fixture
def pgbouncer(name):
    """Two pools for one database, named for their modes. It will not run as root."""
    program, info = needs_program("pgbouncer"), connection.connection.info
    sql(f"CREATE DATABASE {name} OWNER {name} ENCODING UTF8 LOCALE 'C' TEMPLATE template0")
    server = f"host={info.host} port={info.port} dbname={name} user={name} password=secret"
    pools = "\n".join(f"{mode} = {server} pool_mode={mode}" for mode in ("session", "transaction"))
    with tempfile.TemporaryDirectory() as folder:
        config, as_user = Path(folder, "ini"), ["--user", "nobody"] if os.geteuid() == 0 else []
        config.write_text(
            f"[databases]\n{pools}\n[pgbouncer]\nunix_socket_dir = {folder}\nauth_type = any\n"
        )
        if as_user:
            shutil.chown(folder, "nobody")
        with subprocess.Popen([program, "--quiet", *as_user, config]) as process:
            try:
                wait_for(Path(folder, ".s.PGSQL.6432").exists)
                yield lambda mode: f"postgres://{name}@/{mode}?host={folder}&port=6432"
            finally:
                process.kill()


def test_pgbouncer_will_do_in_session_mode_only(pgbouncer, tmp_path):
    assert "pool_mode = session" in refusal(tmp_path, pgbouncer("transaction"))
    done = brp(tmp_path, "migrate", DATABASE_URL=pgbouncer("session"))
    assert done.returncode == 0, done.stderr
