"""Whatever a user types stays text: in pages, charts, file names, model files and spreadsheets."""

import csv
import io
import re
import tomllib
from collections import Counter, deque
from urllib.parse import urljoin, urlsplit

import highspy
import openpyxl
import pytest
from django.urls import resolve, reverse

from scenarios.models import Battalion, Company, Student, User
from scenarios.operations.edits import move_student
from scenarios.operations.imports import ImportJob, Source, import_roster
from scenarios.operations.publishing import publish_plan, put_into_effect
from scenarios.operations.records import save_record
from scenarios.operations.runs import start_repair
from scenarios.operations.scenarios import create_scenario
from scenarios.operations.uploads import store_upload
from scenarios.operations.users import create_token
from scenarios.queries.snapshots import assignments_of
from solver import Pin, Rule
from tests.portal import YEAR, acting, make_user, solve_run, solve_scenario
from tests.screens import Browser, parse
from tests.sheets import as_csv

FIELDS = (
    *("alpha", "name", "gender", "race", "sport", "zip", "header", "value", "score", "file"),
    *("scenario", "notes", "move", "override", "effect", "user", "person", "token"),
    *("company", "battalion"),
)
MARK = "<xss"
VISITS_OF_A_KIND = 4
DOWNLOAD_NAME = re.compile(r'attachment; filename="[\w.-]+"', re.ASCII)


def hostile(field):
    """A formula, which also leaves an attribute, opens a tag and tries a template."""
    text = f"=1+'\">{MARK} {field}>"
    return text if field == "zip" else text + "{{77}}&lt\\"


def roster_file():
    header = ["alpha", "name", "company", "gender", "race", "sports", "home_zip"]
    rows = [[*header, hostile("header"), hostile("score")]]
    for n in range(9):
        odd = [hostile(field) for field in ("gender", "race", "sport", "zip", "value")]
        others = odd if n % 2 else ["F", "White", "", ["10001", "94105"][n % 4 // 2], "plain"]
        rows.append([f"{hostile('alpha')}{n}", hostile("name"), n % 3 + 1, *others, n])
    return Source(f"{hostile('file')}.csv", as_csv(rows))


@pytest.fixture
def author(db, quick_passwords):
    """Forms refuse such a username, but a sign-on proxy or an old backup could bring one."""
    return make_user("admin", username=hostile("user"), full_name=hostile("person"))


@pytest.fixture
def starts(author):
    """Fills the portal, and gives the pages from which all others can be reached."""
    actor, (first, second) = acting(author), (f"{hostile('alpha')}{n}" for n in (0, 1))
    pairs = Source("pairs.csv", as_csv([["alpha_1", "alpha_2"], [first, second]]))
    import_roster(actor, ImportJob(roster_file(), pairs, class_year=YEAR))
    save_record(actor, Company.objects.get(pk=1), {"name": hostile("company")})
    save_record(actor, Battalion.objects.get(), {"name": hostile("battalion")})
    create_token(actor, author, hostile("token"))

    groups = ("sport:*", "gender:*", "race:*", f"{hostile('header')}:*")
    rules = [*(Rule("count", of, max=3) for of in groups), Rule("average", hostile("score"), 1, 7)]
    settings = {"name": hostile("scenario"), "notes": hostile("notes"), "class_year": YEAR}
    settings |= {"weights": {hostile("score"): 2}, "goal": "pairs"}
    clash = create_scenario(actor, settings, rules=rules, pins=[Pin(first, 3), Pin(second, 3)])
    scenario = create_scenario(actor, settings, rules=rules)
    solved = solve_scenario(actor, scenario).plans.get()
    target = assignments_of(solved)[second]
    edited = move_student(actor, solved, first, target, reason=hostile("move")).plan
    repaired = solve_run(start_repair(actor, edited)).plans.get()
    publication = publish_plan(actor, edited, override=True, reason=hostile("override"))
    impossible = solve_scenario(actor, clash)
    put_into_effect(actor, publication, reason=hostile("effect"))
    upload = store_upload(actor, roster_file(), None)
    return [
        reverse("plan", args=[edited.pk]),
        reverse("plan", args=[repaired.pk]),
        reverse("run", args=[impossible.pk]),
        reverse("plan-board", args=[edited.pk], query={"alpha": first, "company": target % 3 + 1}),
        reverse("plan-board", args=[edited.pk], query={"text": hostile("name")}),
        reverse("plan-students", args=[edited.pk], query={"q": hostile("search")}),
        reverse("compare", query={"plan": [solved.pk, edited.pk]}),
        reverse("history", query={"text": hostile("search")}),
        reverse("history-export", query={"rows": 1}),
        reverse("student", args=[Student.objects.get(alpha=second).pk]),
        reverse("import-columns", args=[upload.pk]),
        reverse("import-preview", args=[upload.pk]),
        reverse("person", args=[User.objects.get().pk]),
        *(reverse("run-model", args=[solved.run_id, suffix]) for suffix in ("lp", "mps")),
        reverse("home"),
    ]


def crawl(client, starts):
    """Every answer that links lead to, a few of each kind."""
    waiting, known, visits = deque(starts), set(starts), Counter()
    while waiting:
        url = waiting.popleft()
        match = resolve(urlsplit(url).path)
        kind = (match.view_name, match.kwargs.get("form"))
        visits[kind] += 1
        if url not in starts and visits[kind] > (1 if match.namespace else VISITS_OF_A_KIND):
            continue
        response = client.get(url, follow=True)
        assert response.status_code == 200, url
        page = parse(response.text) if "html" in response["Content-Type"] else None
        yield match.view_name, response, page
        for link in page.all("a") if page else ():
            target = urljoin(url, link.attributes.get("href", "")).partition("#")[0]
            assert target.startswith("/"), url
            if target not in known and not target.startswith("/api/"):
                known.add(target)
                waiting.append(target)


def check_page(page):
    for element in page.all():
        assert element.tag != "xss"
        assert not [name for name in element.attributes if not re.fullmatch(r"[\w:-]+", name)]
        assert element.tag != "script" or MARK not in element.text
    assert ">77" not in page.text


def check_download(response, folder):
    assert DOWNLOAD_NAME.fullmatch(response["Content-Disposition"])
    suffix, content = response["Content-Disposition"].rpartition(".")[2][:-1], response.getvalue()
    if suffix == "csv":
        cells = [
            cell for row in csv.reader(io.StringIO(content.decode("utf-8-sig"))) for cell in row
        ]
        assert not [cell for cell in cells if cell.startswith("=")]
    elif suffix == "xlsx":
        sheets = openpyxl.load_workbook(io.BytesIO(content))
        assert not [c for sheet in sheets for row in sheet for c in row if c.data_type == "f"]
    elif suffix == "toml":
        assert hostile("score") in tomllib.loads(content.decode())["weights"]
    elif suffix == "json":
        assert {row["name"] for row in response.json()} == {hostile("name")}
    else:
        assert b"xss" not in content
        (path := folder / f"model.{suffix}").write_bytes(content)
        assert highspy.Highs().readModel(str(path)) == highspy.HighsStatus.kOk
    return suffix


@pytest.mark.slow
def test_hostile_text_in_every_field_stays_text(author, starts, tmp_path):
    shown, in_charts, views, files = set(), set(), set(), set()
    for view, response, page in crawl(Browser(author).client, starts):
        views.add(view)
        if page is None:
            files.add(check_download(response, tmp_path))
            continue
        check_page(page)
        text, drawn = page.text, " ".join(chart.text for chart in page.all("svg", role="img"))
        shown |= {field for field in FIELDS if hostile(field) in text}
        in_charts |= {field for field in FIELDS if f"{MARK} {field}>" in drawn}

    assert shown == set(FIELDS)
    assert in_charts == {"company", "gender", "race", "sport", "header", "value", "score"}
    assert files == {"csv", "json", "xlsx", "toml", "lp", "mps"}
    assert views >= {"plan-brief", "roster", "scenario-as-of", "admin:scenarios_student_change"}
