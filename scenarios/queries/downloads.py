"""Plans and orders as files, alike for the pages and the API."""

import json
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from scenarios.access import Permission, Reader, require, sees_confidential
from scenarios.files.exports import plan_csv, plan_rows, safe_csv
from scenarios.files.order_files import Lines, orders_workbook
from scenarios.files.plan_workbook import plan_workbook
from scenarios.models import Plan, Publication, Student
from scenarios.models.brigade import current_names
from scenarios.models.recording import confidential_columns
from scenarios.queries.identities import snapshot_today
from scenarios.queries.orders import CompanyRoster, Posting, postings_of
from scenarios.queries.plans import audit_for
from solver.columns import fold

EMAIL_HEADERS = frozenset({"email", "e_mail", "mail", "email_address", "e_mail_address"})


def plan_file(
    reader: Reader,
    plan: Plan,
    postings: Sequence[Posting],
    ending: str,
    companies: Collection[int] | None = None,
) -> bytes:
    """A workbook of only some `companies` has no summary."""
    problem, assignments = snapshot_today(plan.run), {p.alpha: p.new_company for p in postings}
    students = tuple(replace(problem.by_alpha[p.alpha], name=p.name) for p in postings)
    problem, left = replace(problem, students=students), {p.alpha for p in postings if p.has_left}
    if ending == "csv":
        return plan_csv(problem, assignments, for_excel=True, left=left)
    if ending == "json":
        rows = [row | {"has_left": row["alpha"] in left} for row in plan_rows(problem, assignments)]
        return json.dumps(rows, ensure_ascii=False).encode()
    audit = audit_for(reader, plan) if companies is None else None
    title = f"Class of {plan.run.scenario.class_year_id}, plan {plan.pk}"
    confidential = sees_confidential(reader)
    return plan_workbook(problem, assignments, audit, title, confidential, companies, left=left)


def orders_file(
    publication: Publication, due: Sequence[Posting], ending: str, company: int | None = None
) -> bytes:
    """With a `company`, those who join it. A workbook then has a sheet of those who leave, too."""
    header, *rows = lines = _moves(each for each in due if company in (None, each.new_company))
    if ending == "csv":
        return safe_csv(list(map(str, header)), rows, for_excel=True)
    sheets = {"Orders" if company is None else "Incoming": lines}
    if company is not None:
        sheets["Outgoing"] = _moves(each for each in due if each.source == company)
    return orders_workbook(_title(publication.plan, publication), sheets)


def company_workbook(plan: Plan, publication: Publication | None, roster: CompanyRoster) -> bytes:
    everyone = [(p.alpha, p.name) for p in roster.members]
    everyone += [(p.alpha, p.name) for p in roster.unplanned]
    sheets = {
        "Incoming": _moves(roster.incoming),
        "Outgoing": _moves(roster.outgoing),
        "Whole company": [("alpha", "name"), *sorted(everyone)],
    }
    if roster.departed:
        sheets["Left the class"] = [
            ("alpha", "name"),
            *((p.alpha, p.name) for p in roster.departed),
        ]
    return orders_workbook(
        f"{_title(plan, publication)}, {current_names().company(roster.company)}", sheets
    )


def mail_merge(reader: Reader, publication: Publication) -> bytes:
    """A row for each student whom the publication moves, with any e-mail column of the roster."""
    require(reader, Permission.READ)
    year, day = publication.class_year_id, publication.move_date
    headers = EMAIL_HEADERS - confidential_columns()
    extras = Student.objects.filter(class_year=year).values_list("alpha", "extra")
    emails = {
        alpha: text
        for alpha, columns in extras
        for header, text in columns.items()
        if fold(header) in headers
    }
    header, *rows = _moves(p for p in postings_of(publication.plan) if p.moves and not p.has_left)
    shared = (year, day.isoformat() if day else "", publication.title)
    return safe_csv(
        [*map(str, header), "class_year", "move_date", "orders", "email"],
        ([*row, *shared, emails.get(str(row[0]), "")] for row in rows),
        for_excel=True,
    )


def _moves(postings: Iterable[Posting]) -> Lines:
    cell = current_names().cell
    rows = ((p.alpha, p.source and cell(p.source), cell(p.new_company), p.name) for p in postings)
    return [("alpha", "from", "to", "name"), *rows]


def _title(plan: Plan, publication: Publication | None) -> str:
    standing = publication.title if publication and publication.is_current else "NOT IN FORCE"
    day = publication.move_date if publication else None
    title = f"{standing}: class of {plan.run.scenario.class_year_id}, plan {plan.pk}"
    return f"{title}, moving {day.day} {day:%B %Y}" if day else title
