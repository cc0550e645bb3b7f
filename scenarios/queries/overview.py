"""The whole brigade: what each company holds, all classes together."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

from scenarios.access import Permission, Reader, require
from scenarios.models import Plan, Publication
from scenarios.models.recording import confidential_columns
from scenarios.queries.brigade import current_brigade
from scenarios.queries.snapshots import assignments_of, snapshot_problem
from solver import Problem, Rule, Student
from solver.columns import Columns
from solver.wording import group_name, sentence_case

GROUPS = ("sapr_guide", "international", "prior_service", "task_force")


@dataclass(frozen=True)
class BrigadeClass:
    """`source` is "this plan", "published plan" or "current companies"."""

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


def brigade_view(reader: Reader, plan: Plan | None = None) -> BrigadeView:
    """Every class as published or as it stands now, with `plan` in the place of its own class."""
    require(reader, Permission.READ)
    brigade, own = current_brigade(), plan.run.scenario.class_year_id if plan else None
    classes = {year: brigade.placed(year) for year in brigade.years if year != own}
    problem = Problem((), brigade.active_companies, battalions=brigade.battalions)
    groups = list(GROUPS)
    if plan and own is not None:
        problem, assignments = snapshot_problem(plan.run), assignments_of(plan)
        classes[own] = tuple(replace(s, company=assignments[s.alpha]) for s in problem.students)
        groups += [limit.rule.of for limit in problem.limits if _counts_a_group(limit.rule)]
    classes = {year: students for year, students in sorted(classes.items()) if students}
    counts = _group_counts([s for students in classes.values() for s in students], groups)
    sizes = [Counter(student.company for student in students) for students in classes.values()]
    return BrigadeView(
        _sources(list(classes), own),
        tuple(sentence_case(group_name(of)) for of in counts),
        tuple(
            BrigadeCompany(
                number,
                problem.battalion_of(number),
                sum(size[number] for size in sizes),
                tuple(size[number] for size in sizes),
                tuple(count[number] for count in counts.values()),
            )
            for number in brigade.names.ordered(problem.companies)
        ),
    )


def _counts_a_group(rule: Rule) -> bool:
    a_group = rule.measure != "average" and rule.column != "students"
    return rule.brigade and a_group and rule.column not in confidential_columns()


def _group_counts(students: list[Student], groups: Iterable[str]) -> dict[str, Counter[int | None]]:
    """Members by company, of each group that has any."""
    company_of, columns = {s.alpha: s.company for s in students}, Columns(students)
    return {
        of: Counter(company_of[alpha] for alpha in members)
        for of in groups
        if (members := columns.group(of))
    }


def _sources(years: list[int], own: int | None) -> tuple[BrigadeClass, ...]:
    pending = Publication.objects.filter(superseded_at=None, effective_at=None)
    sources = dict.fromkeys(pending.values_list("class_year", flat=True), "published plan")
    return tuple(
        BrigadeClass(year, "this plan" if year == own else sources.get(year, "current companies"))
        for year in years
    )
