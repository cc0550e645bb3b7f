"""The whole brigade under one class's plan: what each company holds, all classes together."""

from collections import Counter
from dataclasses import dataclass, replace

from scenarios.access import Permission, Reader, require
from scenarios.models import Plan, Publication
from scenarios.queries.brigade import current_brigade
from scenarios.queries.snapshots import assignments_of, snapshot_problem
from solver import Rule
from solver.columns import Columns
from solver.wording import group_name, sentence_case

GROUPS = ("sapr_guide", "international", "prior_service", "task_force")


@dataclass(frozen=True)
class BrigadeClass:
    """`source` says where its companies come from: this plan, published plan or current."""

    year: int
    source: str


@dataclass(frozen=True)
class BrigadeCompany:
    """`sizes` follows the view's `classes`, and `counts` its `groups`."""

    number: int
    battalion: int
    total: int
    sizes: tuple[int, ...]
    counts: tuple[int, ...]


@dataclass(frozen=True)
class BrigadeView:
    classes: tuple[BrigadeClass, ...]
    groups: tuple[str, ...]
    companies: tuple[BrigadeCompany, ...]


def brigade_view(reader: Reader, plan: Plan) -> BrigadeView:
    """The other classes are as they stand now, not as they stood when the plan was solved."""
    require(reader, Permission.READ)
    problem, assignments, brigade = (
        snapshot_problem(plan.run),
        assignments_of(plan),
        current_brigade(),
    )
    own = plan.run.scenario.class_year_id
    classes = {year: brigade.placed(year) for year in brigade.years if year != own}
    classes[own] = tuple(replace(s, company=assignments[s.alpha]) for s in problem.students)
    classes = {year: students for year, students in sorted(classes.items()) if students}
    everyone = [student for students in classes.values() for student in students]
    company_of, columns = {s.alpha: s.company for s in everyone}, Columns(everyone)
    ruled = (x.rule.of for x in problem.limits if x.rule.brigade and _is_open_group(x.rule))
    groups = [of for of in dict.fromkeys((*GROUPS, *ruled)) if columns.group(of)]
    sizes = [Counter(student.company for student in students) for students in classes.values()]
    counts = [Counter(company_of[alpha] for alpha in columns.group(of)) for of in groups]
    return BrigadeView(
        _sources(list(classes), own),
        tuple(sentence_case(group_name(of)) for of in groups),
        tuple(
            BrigadeCompany(
                number,
                problem.battalion_of(number),
                sum(size[number] for size in sizes),
                tuple(size[number] for size in sizes),
                tuple(count[number] for count in counts),
            )
            for number in problem.companies
        ),
    )


def _is_open_group(rule: Rule) -> bool:
    return rule.measure != "average" and rule.column != "students" and not rule.confidential


def _sources(years: list[int], own: int) -> tuple[BrigadeClass, ...]:
    pending = Publication.objects.filter(superseded_at=None, effective_at=None)
    sources = dict.fromkeys(pending.values_list("class_year", flat=True), "published plan")
    sources[own] = "this plan"
    return tuple(BrigadeClass(year, sources.get(year, "current companies")) for year in years)
