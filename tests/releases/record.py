"""Records what a release stores, answers and offers, for later releases to be tested against.

Run it once for each release, with that release's code on the path, and commit the new folder:

    PYTHONPATH=CHECKOUT python tests/releases/record.py make tests/releases/VERSION

It needs only the released routes and commands, and the two calls by which a worker runs.
`answers FOLDER` migrates the database in BRP_DATA_DIR, and prints its answers to FOLDER's requests.
"""

import dataclasses
import inspect
import json
import lzma
import os
import re
import sqlite3
import sys
import tempfile
from contextlib import closing
from io import BytesIO, StringIO
from pathlib import Path

import django
from django.core.management import call_command, get_commands, load_command_class
from django.test import Client
from django.urls import URLResolver, get_resolver

import solver

YEARS = (2026, 2027, 2028, 2029, 2030)
RULES = [
    {"measure": "count", "of": "students", "min": 2, "max": 4},
    {"measure": "count", "of": "sport:*", "max": 2},
    {"measure": "share", "of": "race:White", "min": 20},
    {"measure": "average", "of": "aom", "min": 2, "max": 11.5, "companies": [1, 2]},
]


def command(*arguments):
    printed = StringIO()
    call_command(*arguments, stdout=printed, stderr=StringIO())
    return printed.getvalue().strip()


class Rest:
    def __init__(self, token):
        self.client = Client(headers={"Authorization": f"Token {token}", "Host": "localhost"})

    def get(self, path):
        response = self.client.get(f"/api/v1/{path}")
        is_json = response["Content-Type"] == "application/json"
        body = response.json() if is_json else response.getvalue().decode().splitlines()
        return {"status": response.status_code, "body": body}

    def send(self, path, method="post", **body):
        send = getattr(self.client, method)
        response = send(f"/api/v1/{path}", body, content_type="application/json")
        assert response.status_code < 300, response.content
        return response.json()

    def upload(self, **texts):
        files = {name: BytesIO(text.encode()) for name, text in texts.items()}
        for name, file in files.items():
            file.name = f"{name}.csv"
        assert self.client.post("/api/v1/imports/", files).status_code == 201

    def solve(self, path, **options):
        from scenarios.operations.lifecycle import claim_run, finish_run
        from scenarios.queries.snapshots import snapshot_problem

        started, run = self.send(path, **options), claim_run("recorder")
        finish_run(run, solver.solve(snapshot_problem(run), run.options))
        return self.get(f"runs/{started['id']}/")["body"]["plan"]

    def scenario(self, year, rules=RULES, **values):
        made = self.send("scenarios/", name=f"Class {year}", class_year=year, rules=rules, **values)
        return f"scenarios/{made['id']}/"

    def publish(self, plan, effect=False, **body):
        publication = self.send(f"plans/{plan}/publish/", **body)["id"]
        if effect:
            self.send(f"publications/{publication}/put-into-effect/")

    def companies(self, plan):
        rows = self.get(f"plans/{plan}/assignments/")["body"]["results"]
        return {row["alpha"]: row["new_company"] for row in rows}


def roster(year):
    lines = ["alpha,name,class_year,company,gender,race,aom,mom,sports,sapr_guide,home_zip,major"]
    for n in range(1, 13):
        cells = [f"{year % 100}{n:04}", f"Synthetic {n}", year, n % 4 + 1, "FMM"[n % 3]]
        cells += ["White" if n % 5 else "Black", n, n * 5 % 12 + 0.5, "" if n % 4 else "Rugby"]
        cells += ["yes" if n < 6 else "no", ("21402", "94110", "")[n % 3], "AB"[n % 2]]
        lines.append(",".join(map(str, cells)))
    return "\n".join(lines)


def live_a_year(api):
    """Five synthetic classes, each left in another state."""
    for year in YEARS:
        api.upload(roster=roster(year), pairs=f"alpha_1,alpha_2\n{year % 100}0001,{year % 100}0002")
    api.send("companies/1/", "patch", name="Lions")

    # In effect, then repaired after a departure, and the repair in effect too.
    plan = api.solve(api.scenario(2026) + "runs/")
    api.publish(plan, effect=True)
    api.send("students/260012/", "patch", has_left=True)
    together = [a for a, c in api.companies(plan).items() if c == api.companies(plan)["260003"]]
    api.upload(pairs=f"alpha_1,alpha_2\n{together[0]},{together[1]}")
    api.publish(api.solve(f"plans/{plan}/repair/"), effect=True)

    # In effect, and nothing has changed since.
    api.publish(api.solve(api.scenario(2027, goal="pairs", no_return=True) + "runs/"), effect=True)

    # Published, then edited against a rule and published with an override.
    pins, waivers = [{"alpha": "280003", "not_in": [1]}], [{"alpha": "280004"}]
    plan = api.solve(api.scenario(2028, pins=pins, waivers=waivers) + "runs/")
    api.publish(plan)
    move = {"alpha": "280001", "company": api.companies(plan)["280002"], "reason": "Asked to"}
    api.publish(api.send(f"plans/{plan}/moves/", **move)["plan"], override=True, reason="Agreed")

    published_later = api.solve(api.scenario(2030) + "runs/")

    # Runs that are out of date in each way, one that is impossible, and current ones.
    guides = {"measure": "count", "of": "sapr_guide", "min": 1, "brigade": True}
    scenario = api.scenario(2029, academy_zip="94110", companies=[1, 2, 3, 4])
    api.solve(scenario + "runs/", goal="min")
    api.send("students/290005/", "patch", aom="6")
    api.solve(scenario + "runs/", goal="dev")
    api.send(scenario, "patch", rules=[*RULES, guides])
    api.solve(scenario + "runs/", goal="hometown")
    api.send("students/300009/", "patch", sapr_guide=True)
    api.solve(api.scenario(2029, [{"measure": "count", "of": "gender:F", "min": 2}]) + "runs/")

    # Published although out of date, and then an alpha is corrected.
    api.publish(published_later, override=True, reason="A small change")
    api.send("students/300007/", "patch", alpha="300070")
    api.solve(scenario + "runs/")


def requests(api):
    lists = ["students", "pairs", "sports", "companies", "battalions", "classes", "publications"]
    paths = [f"{name}/" for name in (*lists, "scenarios", "runs", "plans", "brigade", "history")]
    paths += [f"classes/{y}/assignments/{form}" for y in YEARS for form in ("", "?format=csv")]
    parts = {
        "plans": ("audit", "assignments", "sign-off", "moves"),
        "scenarios": ("rules-file", "history"),
    }
    for kind, names in parts.items():
        rows = api.get(f"{kind}/")["body"]["results"]
        paths += [f"{kind}/{row['id']}/{name}/" for row in rows for name in names]
    return paths


def answers(tokens, paths):
    """By user and path. The viewer, who may not see confidential data, asks for less."""
    asked = {
        "admin": paths,
        "viewer": [path for path in paths if re.search("^runs|sign-off|moves", path)],
        "officer": [path for path in paths if re.search("^classes/.+", path)],
    }
    return {f"{u} {path}": Rest(tokens[u]).get(path) for u in asked for path in asked[u]}


def surface():
    """Everything that a user's program may rely on."""
    schema = Client(headers={"Host": "localhost"}).get("/api/v1/schema/?format=json").json()
    ours = sorted(name for name, app in get_commands().items() if app in ("scenarios", "brp_site"))
    return {
        "addresses": sorted(set(_addresses(get_resolver()))),
        "rest": {
            f"{method} {path}": _inputs(operation, schema["components"]["schemas"])
            for path, methods in schema["paths"].items()
            for method, operation in methods.items()
        },
        "commands": {name: _flags(name) for name in ours},
        "python": {name: _signature(getattr(solver, name)) for name in solver.__all__},
    }


def _addresses(resolver, prefix=""):
    for each in resolver.url_patterns:
        route = prefix + re.sub(r"\(\?P<.*\)|<[^>]*>", "*", str(each.pattern).strip("^$"))
        yield from _addresses(each, route) if isinstance(each, URLResolver) else [route]


def _inputs(operation, components):
    """Whether each parameter and key of the body is required."""
    parameters = operation.get("parameters", ())
    found = {each["name"]: each.get("required", False) for each in parameters}
    for body in operation.get("requestBody", {}).get("content", {}).values():
        shape = components.get(body["schema"].get("$ref", "").rpartition("/")[2], {})
        found |= {key: key in shape.get("required", ()) for key in shape.get("properties", ())}
    return found


def _flags(name):
    actions = load_command_class(get_commands()[name], name).create_parser("brp", name)._actions
    places = iter(range(len(actions)))
    return {
        flag: {"required": action.required, "choices": sorted(map(str, action.choices or ()))}
        for action in actions
        for flag in action.option_strings or [f"argument {next(places)}"]
    }


def _signature(thing):
    if inspect.isclass(thing) and not dataclasses.is_dataclass(thing):
        return {"arguments": [], "attributes": [base.__name__ for base in thing.__mro__]}
    arguments = [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(thing).parameters.values()
    ]
    documented = {"keeps_every_rule", "apply", "shown"}
    return {"arguments": arguments, "attributes": sorted(documented.intersection(dir(thing)))}


def read(folder):
    return json.loads(lzma.decompress((folder / "answers.json.xz").read_bytes()))


def make(folder):
    from django.db import connection

    folder.mkdir()
    command("adduser", "admin", "--role", "admin")
    tokens = {"admin": command("token", "admin")}
    api = Rest(tokens["admin"])
    live_a_year(api)
    for role, *more in (["viewer"], ["officer", "--company", "2"]):
        command("adduser", role, "--role", role, *more)
        tokens[role] = command("token", role)
    paths = requests(api)
    recorded = {"tokens": tokens, "paths": paths, "answers": answers(tokens, paths)}
    (folder / "answers.json.xz").write_bytes(lzma.compress(json.dumps(recorded).encode()))
    (folder / "surface.json.xz").write_bytes(lzma.compress(json.dumps(surface()).encode()))
    command("backup", str(folder / "backup.zip"))
    copy = Path(os.environ["BRP_DATA_DIR"], "copy")
    with closing(sqlite3.connect(connection.settings_dict["NAME"])) as database:
        database.execute("VACUUM INTO ?", [str(copy)])
    (folder / "database.sqlite3.xz").write_bytes(lzma.compress(copy.read_bytes()))


def main(verb, folder):
    os.environ["DJANGO_SETTINGS_MODULE"] = "brp_site.settings"
    with tempfile.TemporaryDirectory() as empty:
        if verb == "make":
            os.environ["BRP_DATA_DIR"] = empty
            os.environ.pop("DATABASE_URL", None)
        django.setup()
        command("migrate")
        if verb == "make":
            make(folder)
        else:
            recorded = read(folder)
            json.dump(answers(recorded["tokens"], recorded["paths"]), sys.stdout)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
