"""Nothing that a user without the confidential permission can see depends on a secret.

The same story is told twice, with another couple and another student of a rare race. Every answer
must be the same both times, which also covers counts, order, gaps and filters used as oracles.

One thing does depend on a secret: a planner who proposes a move learns whether it would break a
confidential rule. The test on that checks that they are not told which rule, or about whom.
"""

import io
import logging
import re
import zipfile
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from difflib import unified_diff

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management.color import no_style
from django.db import connection, transaction
from django.utils import timezone

from brp_site.logs import ImpersonalFormatter
from scenarios.models import User
from tests.access.routes import ROUTES
from tests.access.story import ANOTHER_TELLING, ONE_TELLING, tell
from tests.access.visitors import Visitor
from tests.portal import RARE_RACE, YEAR

SEARCHES = ("history/?text=", "api/v1/history/?search=", "admin/scenarios/event/?q=")
STUDENT_LISTS = (f"classes/{YEAR}/", "api/v1/students/", "admin/scenarios/student/")
ASKED = RARE_RACE[:5]
"""Pages repeat what they were asked, so the probes ask for only a part of it."""
ORACLES = [
    *(f"/{search}{words}" for search in SEARCHES for words in ("270006", "270001+dates", ASKED)),
    *(f"/{path}?kind=pair" for path in ("history/", "api/v1/history/")),
    *(
        f"/{path}?{query}"
        for path in STUDENT_LISTS
        for query in (
            *("race=Black", "race__exact=Black", f"race__startswith={ASKED}"),
            *(f"q={ASKED}", f"search={ASKED}", "ordering=race", "o=6", "o=7"),
        )
    ),
]
GUESSES = {"roster": "alpha,race\n270001,Black", "pairs": "alpha_1,alpha_2\n270001,270006"}
"""A dry run of these would say "unchanged" to a right guess."""
NOISE = re.compile(r"\b[A-Za-z0-9]{64}\b|:\w{6}:[\w-]{43}|(?<=:\d\d)\.\d{6}")
"""CSRF tokens, timed signatures, and the microsecond by which the two tellings differ."""
YESTERDAY = datetime.now(UTC).replace(microsecond=1) - timedelta(hours=30)


@contextmanager
def told(secrets, admin):
    """The story at a standing clock and with the same ids each time. It is then taken back."""
    # Caches tell the two tellings apart by the time.
    moment = YESTERDAY + timedelta(microseconds=secrets is ANOTHER_TELLING)
    clock = type("Clock", (datetime,), {"now": staticmethod(lambda tz: moment)})
    with pytest.MonkeyPatch.context() as patch, transaction.atomic():
        patch.setattr(timezone, "datetime", clock)
        with connection.cursor() as cursor:
            for statement in connection.ops.sequence_reset_sql(no_style(), apps.get_models()):
                cursor.execute(statement)
        yield tell(secrets, admin)
        transaction.set_rollback(True)


def text_of(response):
    body = response.body
    if body.startswith(b"PK"):
        book = zipfile.ZipFile(io.BytesIO(body))
        body = b"".join(book.read(part) for part in book.namelist() if part.startswith("xl/"))
    return NOISE.sub("", f"{response.status_code} {body.decode(errors='replace')}")


def everything_seen(secrets, admin):
    """By a user with every role but admin, which is all that any of those roles sees."""
    with told(secrets, admin) as keys:
        roles = ["curator", "planner", "approver", "viewer", "officer"]
        visitor = Visitor(User.objects.create(username="untrusted", roles=roles, company_id=4))
        keys["own_token"] = [0]
        routes = [route for route in ROUTES if route.read and "tokens/" not in route.path]
        urls = [url for route in routes for url in route.urls(keys)]
        seen = {url: text_of(visitor.visit("GET", url)) for url in (*urls, *ORACLES)}
        for name, text in GUESSES.items():
            form = {name: SimpleUploadedFile("guess.csv", text.encode()), "dry_run": "yes"}
            seen[name] = text_of(visitor.visit("POST", "/api/v1/imports/", form))
    return seen


def difference(one, other):
    pieces = (re.split(r"\n|(?<=[},])(?=[{\"])", text) for text in (one, other))
    return "\n".join(line[:200] for line in list(unified_diff(*pieces, n=0, lineterm=""))[2:8])


@pytest.mark.slow
def test_no_answer_and_no_log_gives_away_a_couple_or_a_race(admin, caplog):
    caplog.set_level(logging.INFO)
    caplog.handler.setFormatter(ImpersonalFormatter())
    one, other = (everything_seen(secrets, admin) for secrets in (ONE_TELLING, ANOTHER_TELLING))
    leaks = [f"{url}\n{difference(one[url], other[url])}" for url in one if one[url] != other[url]]
    leaks += [f"{url} names the race" for url in one if RARE_RACE.lower() in one[url].lower()]
    leaks += [f"{url} failed" for url in one if one[url].startswith("5")]
    assert not leaks, "\n".join(leaks)
    assert caplog.text
    assert not re.search(rf"2700\d\d|{ASKED}|Synthetic", caplog.text)


def test_a_proposed_move_that_joins_a_couple_does_not_name_the_partner(admin, planner):
    with told(ONE_TELLING, admin) as keys:
        visitor, plan = Visitor(planner), f"plans/{keys['final'][0]}"
        preview, swaps, board = (
            text_of(visitor.visit("GET", f"/{path}/?alpha=270001&company=5"))
            for path in (f"api/v1/{plan}/preview", f"api/v1/{plan}/swaps", f"{plan}/board")
        )
    assert "A confidential rule would break." in preview
    assert "A confidential rule would break." in board
    assert "270006" not in preview + swaps
    # The board lists the whole company, in which the partner must not stand out.
    assert board.count("270006") == board.count("270002")


def test_the_secrets_are_there_for_whoever_may_see_them(admin):
    """Or else the test above would pass on a story that has nothing to hide."""
    with told(ONE_TELLING, admin) as keys:
        visitor, (edited, *_), (repair, clash, _) = Visitor(admin), keys["plan"], keys["run"]

        def read(path):
            return text_of(visitor.visit("GET", f"/api/v1/{path}"))

        for path in (f"runs/{clash}/", f"runs/{repair}/", f"plans/{edited}/audit/", "history/"):
            assert re.search('270001[^"]*270006', read(path)), path
        for path in ("students/", f"plans/{edited}/audit/", f"plans/{edited}/moves/", "history/"):
            assert RARE_RACE in read(path), path
