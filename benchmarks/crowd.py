"""Twenty users read pages and edit the same few students while a long run is being solved."""

import json
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from http import HTTPStatus
from random import Random
from urllib.error import HTTPError

from benchmarks.measurement import Measurement
from benchmarks.server import Visitor, serving
from scenarios.synthetic import generate

USERS = 20
ROUNDS = 10
CONTESTED_STUDENTS = 10
STALE = (HTTPStatus.CONFLICT, HTTPStatus.PRECONDITION_FAILED)


@dataclass
class _Tally:
    seconds: list[float] = field(default_factory=list)
    saved: list[tuple[str, str]] = field(default_factory=list)
    stale: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)


def crowd(database: str, database_url: str | None = None) -> Measurement:
    made, tally = generate(), _Tally()
    alphas = [student.alpha for student in made.students[:CONTESTED_STUDENTS]]
    with serving(database_url) as server, ThreadPoolExecutor(USERS) as pool:
        users = [Visitor(server, f"user{number}") for number in range(USERS)]
        scenario = users[0].add_class(made)
        pages = [f"/plans/{users[0].solve(scenario)}/", f"/classes/{made.year}/", "/history/"]
        endless = {"goal": "dev", "engine": "milp", "time_limit": 600}
        run = users[0].api("POST", f"scenarios/{scenario}/runs/", endless)["id"]
        list(pool.map(lambda user: _visit(user, pages, alphas, tally), users))
        was_solving = users[0].api("GET", f"runs/{run}/")["state"] == "running"
        names = {a: users[0].api("GET", f"students/{a}/")["name"].split() for a in alphas}
    lost = sum(mark not in names[alpha] for alpha, mark in tally.saved)
    result = (
        f"{len(tally.saved)} edits saved, {len(tally.stale)} refused as stale, "
        f"{lost} lost; {len(tally.errors)} errors"
    )
    result += "" if was_solving else "; **the solve had ended**"
    return Measurement(f"{USERS} users during a solve, {database}", tally.seconds, result)


def _visit(user: Visitor, pages: list[str], alphas: list[str], tally: _Tally) -> None:
    """Each edit adds a mark to a name as it was read, so a lost edit is a missing mark."""
    random = Random(user.name)
    for turn in range(ROUNDS):
        alpha, mark = random.choice(alphas), f"{chr(ord('a') + int(user.name[4:]))}{turn}"
        try:
            started = time.perf_counter()
            user.get(random.choice(pages))
            tally.seconds.append(time.perf_counter() - started)
            with user.call("GET", f"students/{alpha}/", None, {}) as read:
                name, version = json.load(read)["name"], read.headers["ETag"]
            user.api("PATCH", f"students/{alpha}/", {"name": f"{name} {mark}"}, if_match=version)
            tally.saved.append((alpha, mark))
        except OSError as error:
            stale = isinstance(error, HTTPError) and error.code in STALE
            (tally.stale if stale else tally.errors).append(str(error))
