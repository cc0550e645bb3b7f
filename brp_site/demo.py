"""Two synthetic classes and a login, for `brp serve --demo`."""

import secrets

from django.db import transaction
from django.db.models import Q

from scenarios.access import COMMAND
from scenarios.files.blind import with_forbidden
from scenarios.models import Change, Channel, Role, User
from scenarios.operations.imports import ImportJob, Source, import_roster
from scenarios.operations.scenarios import create_scenario
from scenarios.operations.users import save_user
from scenarios.synthetic import Recipe, class_files, generate, paper_rules
from solver import Problem

USERNAME = "demo"
YEARS = (2023, 2024)

# History is the one record that users cannot alter, so it tells the demo's data from theirs.
SUMMARY = "Set up the demo"
BY_THE_DEMO = Q(event__summary=SUMMARY, event__channel=Channel.COMMAND)


class NotADemo(Exception):
    """The database has data of its own, and was left as it was."""


def set_up_demo() -> str:
    """Load the classes, unless they are there, and return the login's new password."""
    password = secrets.token_urlsafe(12)
    with transaction.atomic():
        with COMMAND.recording(SUMMARY):
            user = User.objects.filter(username__iexact=USERNAME).first()
            _refuse_real_data(user)
            values = {"username": USERNAME, "roles": [Role.ADMIN.value], "is_active": True}
            save_user(COMMAND, user or User(), values, password=password)
        if not Change.objects.filter(kind="student").exists():
            for year in YEARS:
                with COMMAND.recording(SUMMARY):  # an import is undone by its own entry
                    _load_class(year)
    return password


def _refuse_real_data(user: User | None) -> None:
    if Change.objects.filter(kind="student", after__has_key="name").exclude(BY_THE_DEMO).exists():
        raise NotADemo("This database holds students who are not the demo's.")
    made = Change.objects.filter(BY_THE_DEMO, kind="user", action=Change.Action.ADDED)
    if user and not made.filter(object_id=user.pk).exists():
        raise NotADemo(f'This database has a user "{user}" of its own.')


def _load_class(year: int) -> None:
    synthetic = generate(Recipe(year))
    files = class_files(synthetic)
    roster, pairs = (Source(name, files[name]) for name in ("roster.csv", "pairs.csv"))
    import_roster(COMMAND, ImportJob(roster, pairs))
    values = {
        "name": f"Class of {year} shuffle",
        "class_year": year,
        "goal": "alike",
        "notes": "A demo with synthetic students, under tolerances like those of the paper.",
    }
    allowed = Problem((), (), blind=with_forbidden(()))
    rules = [rule for rule in paper_rules(synthetic).rules if not allowed.is_blind_to(rule.of)]
    create_scenario(COMMAND, values, rules=rules)
