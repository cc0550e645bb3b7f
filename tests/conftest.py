"""Small, quick fixtures: a user for each role, a class, a scenario, and its plans."""

import gc

import pytest
from django.db import connection
from django.db.backends.base.operations import BaseDatabaseOperations
from django.test import override_settings

from scenarios.access import COMMAND
from scenarios.operations.publishing import publish_plan
from scenarios.operations.scenarios import create_scenario
from tests.history_lock import history_unlocked
from tests.portal import SMALL_RULES, YEAR, acting, import_small_class, make_user, solve_scenario
from tests.processes import PATIENT, Server, url_of_test_database
from tests.solver.conftest import _a_slow_machine_does_not_run_out_of_time  # noqa: F401


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """`-m database` picks the tests that are worth running again on PostgreSQL."""
    for item in items:
        if item.get_closest_marker("django_db") or "django_db_setup" in item.fixturenames:
            item.add_marker("database")


def pytest_configure():
    """At the default of 700 new objects, a tenth of the tests' time goes to collecting garbage."""
    gc.set_threshold(50_000)


@pytest.fixture(scope="session", autouse=True)
def _flushes_may_empty_history():
    flush = BaseDatabaseOperations.execute_sql_flush

    def unlocked_flush(self, sql_list):
        with history_unlocked(self.connection.alias):
            flush(self, sql_list)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BaseDatabaseOperations, "execute_sql_flush", unlocked_flush)
        yield


@pytest.fixture(scope="session", autouse=True)
def _static_files_are_found_on_demand():
    """Otherwise each test's client would list them all."""
    with override_settings(WHITENOISE_AUTOREFRESH=True):
        yield


@pytest.fixture(scope="session", autouse=True)
def _a_slow_machine_is_not_taken_for_a_fault():
    with override_settings(**PATIENT):
        yield


@pytest.fixture(scope="session")
def django_db_modify_db_settings(django_db_modify_db_settings, tmp_path_factory):
    """A file, so that other threads and processes can have connections of their own."""
    if connection.vendor == "sqlite":
        connection.settings_dict["TEST"]["NAME"] = str(tmp_path_factory.mktemp("db") / "test.db")
        connection.settings_dict["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"


@pytest.fixture
def quick_passwords(settings):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]


@pytest.fixture
def admin(db, quick_passwords):
    return make_user("admin")


@pytest.fixture
def curator(db, quick_passwords):
    return make_user("curator")


@pytest.fixture
def planner(db, quick_passwords):
    return make_user("planner")


@pytest.fixture
def approver(db, quick_passwords):
    return make_user("approver")


@pytest.fixture
def viewer(db, quick_passwords):
    return make_user("viewer")


@pytest.fixture
def officer(small_class, quick_passwords):
    return make_user("officer", company_id=1)


@pytest.fixture
def small_class(db):
    """24 students of 2027, four in each of six companies: see `tests.portal.small_roster`."""
    return import_small_class(COMMAND)


@pytest.fixture
def scenario(small_class, planner):
    values = {"name": "Spring shuffle", "class_year": YEAR, "goal": "pairs"}
    return create_scenario(acting(planner), values, rules=SMALL_RULES)


@pytest.fixture
def run(scenario, planner):
    return solve_scenario(acting(planner), scenario)


@pytest.fixture
def plan(run):
    return run.plans.get()


@pytest.fixture
def publication(plan, approver):
    return publish_plan(acting(approver), plan)


@pytest.fixture
def serve(transactional_db, tmp_path):
    """`serve(*arguments, **variables)` starts a real `brp serve` on the test's database."""
    servers = []

    def start(*arguments, **variables):
        variables = {"DATABASE_URL": url_of_test_database()} | variables
        servers.append(Server(tmp_path, *arguments, **variables))
        return servers[-1]

    yield start
    for server in servers:
        server.kill_all()
