"""Builds the portal's data for tests, through the real operations and the real solver."""

from functools import cache

import solver
from scenarios.access import Actor
from scenarios.models import Channel, ClassYear, Run, Snapshot, User
from scenarios.operations.imports import ImportJob, Source, import_roster
from scenarios.operations.lifecycle import claim_run, finish_run
from scenarios.operations.runs import start_run
from solver import Problem, Rule, stored

YEAR = 2027
PASSWORD = "correct horse battery"
RARE_RACE = "Zzyzxian"
"""Only 270001 has it, so a page that shows it beside that alpha has leaked it."""
COUPLE = ("270001", "270006")
SMALL_RULES = (
    Rule("count", "students", 3, 5),
    Rule("count", "sapr_guide", 1),
    Rule("count", "sport:*", max=2),
    Rule("share", "gender:F", max=75),
    Rule("share", "race:White", min=25),
    Rule("average", "aom", 5, 20),
)


def acting(user, channel=Channel.PAGE):
    return Actor(user, channel)


def make_user(*roles, username=None, **fields):
    return User.objects.create_user(username or roles[0], PASSWORD, roles=list(roles), **fields)


def small_roster(year=YEAR, students=24, companies=6):
    """Student n is 27000n, in company n of 1 to 6 and round again. The first eight are guides."""
    lines = ["alpha,name,class_year,company,gender,race,aom,mom,prt,sports,sapr_guide,major"]
    for n in range(1, students + 1):
        race = RARE_RACE if n == 1 else "White" if n % 4 else "Black"
        cells = [f"{year % 100}{n:04}", f"Synthetic {n}", year, (n - 1) % companies + 1]
        cells += ["F" if n % 3 == 0 else "M", race, n, n * 7 % students + 1, 80 + n % 20 + 0.5]
        cells += ["Rugby" if n % 5 == 0 else "", "yes" if n <= students // 3 else "no"]
        lines.append(",".join(map(str, [*cells, "History" if n % 2 else "Physics"])))
    return "\n".join(lines)


def import_text(actor, roster=None, pairs=None, **choices):
    return import_roster(actor, job_of(roster, pairs, **choices))


def job_of(roster=None, pairs=None, **choices):
    texts = (("roster.csv", roster), ("pairs.csv", pairs))
    return ImportJob(*(text and Source(name, text.encode()) for name, text in texts), **choices)


def import_small_class(actor, year=YEAR, **shape):
    """With one couple: the first and the sixth student."""
    couple = f"alpha_1,alpha_2\n{year % 100}0001,{year % 100}0006"
    import_text(actor, small_roster(year, **shape), couple)
    return ClassYear.objects.get(year=year)


def solve_scenario(actor, scenario, options=None, **more):
    return solve_run(start_run(actor, scenario, options, **more))


def solve_run(run):
    """Do in this process what a worker does."""
    claimed = claim_run("test", Run.objects.filter(pk=run.pk))
    finish_run(claimed, _solved(Snapshot.objects.get(run=run).problem, run.options))
    return Run.objects.get(pk=run.pk)


@cache
def _solved(problem, options):
    return solver.solve(stored.loads(problem, Problem), options)
