"""Real `brp` processes for tests, and ways to watch them."""

import os
import re
import shutil
import subprocess
import sys
import time
import uuid
from contextlib import suppress
from urllib.parse import quote
from urllib.request import ProxyHandler, Request, build_opener

import psutil
import pytest
from django.conf import settings
from django.db import connection

from scenarios.access import COMMAND
from scenarios.operations.scenarios import create_scenario
from tests.portal import import_small_class

PATIENCE_SECONDS = 300  # only a test that fails waits this long
BRP = [sys.executable, "-m", "brp_site.cli"]
SOLVER, CLUSTER = "scenarios.worker.child", "scenarios.worker.cluster"
PATIENT = dict.fromkeys(
    ("BRP_BUSY_SECONDS", "BRP_OVERRUN_SECONDS", "BRP_SHORT_RUN_SECONDS", "BRP_SILENCE_SECONDS"),
    PATIENCE_SECONDS,
)
"""Settings under which a slow machine is not taken for a fault. A test of one sets it itself."""
ENDLESS = {"goal": "dev", "engine": "milp", "time_limit": 3600}
"""Options that keep HiGHS busy with `hard_scenario` for as long as it is let."""


def needs_program(*names):
    """Its path. The test is skipped without it, except under `.ci/run`, which installs them all."""
    folders = os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin"])
    for name in names:
        if path := shutil.which(name, path=folders):
            return path
    stop = pytest.fail if os.environ.get("BRP_REQUIRE_PROGRAMS") == "1" else pytest.skip
    return stop(f"This test needs {names[0]} (on Debian: apt-get install {names[0]}).")


def hard_scenario():
    year = import_small_class(COMMAND, 2028, students=97, companies=6).year
    return create_scenario(COMMAND, {"name": "Hard", "class_year": year, "goal": "pairs"}, rules=())


def wait_for(condition):
    """The condition's first true value."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return value


def run_reaches(run, **fields):
    wait_for(type(run).objects.filter(pk=run.pk, **fields).exists)
    run.refresh_from_db()
    return run


def ended(run):
    return run_reaches(run, finished_at__isnull=False)


def is_running(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def url_of_test_database():
    config = connection.settings_dict
    if connection.vendor == "sqlite":
        return f"sqlite:///{quote(config['NAME'])}"
    parts = {key: quote(str(value), safe="") for key, value in config.items()}
    return "postgres://{USER}:{PASSWORD}@{HOST}:{PORT}/{NAME}".format(**parts)


def environment(folder, **variables):
    """With a database of its own in the folder, unless DATABASE_URL is given."""
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("BRP_", "DATABASE_URL"))}
    given = {name: str(value) for name, value in variables.items()}
    return inherited | {"BRP_DATA_DIR": str(folder)} | given


def brp(folder, *arguments, **variables):
    command = [*BRP, *map(str, arguments)]
    return subprocess.run(
        command, env=environment(folder, **variables), capture_output=True, text=True, check=False
    )


class Server:
    """`brp serve` on a free port. All its processes inherit a mark, by which orphans show."""

    def __init__(self, folder, *arguments, **variables):
        self._mark = uuid.uuid4().hex
        self._log = folder / f"{self._mark}.log"
        variables = {"BRP_WORKERS": 1, "BRP_SECRET_KEY": settings.SECRET_KEY} | PATIENT | variables
        with self._log.open("wb") as log:
            self.process = psutil.Popen(
                [*BRP, "serve", "--port", "0", *arguments],
                env=environment(folder / "data", TEST_SERVER=self._mark, **variables),
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    @property
    def output(self):
        return self._log.read_text()

    @property
    def url(self):
        return re.search(r"http://[^/]+", self.ready().output)[0]

    def ready(self):
        wait_for(lambda: "Ctrl-C" in self.output or self.process.poll() is not None)
        assert self.process.poll() is None, self.output
        return self

    def open(self, path, body=None, headers=None):
        request = Request(self.url + path, body, headers or {})
        return build_opener(ProxyHandler({})).open(request, timeout=PATIENCE_SECONDS)

    def family(self, module=None):
        found = psutil.process_iter(["environ", "cmdline"])
        marked = (p for p in found if (p.info["environ"] or {}).get("TEST_SERVER") == self._mark)
        return [p for p in marked if is_running(p) and module in (None, *p.info["cmdline"])]

    def solver(self):
        """The only one. Its parent is the worker."""
        (solver,) = wait_for(lambda: self.family(SOLVER))
        return solver

    def leaves_no_process(self):
        self.process.wait(PATIENCE_SECONDS)
        return wait_for(lambda: not self.family())

    def kill_all(self):
        for process in self.family():
            with suppress(psutil.NoSuchProcess):
                process.kill()
        self.process.wait()
