"""The goals: what each is called, and how the evaluator values a plan under it."""

from dataclasses import dataclass

from solver.evaluator import figures
from solver.options import Balance, Goal, Options
from solver.problem import Plan, Problem
from solver.result import Result
from solver.wording import number, sentence_case


@dataclass(frozen=True)
class GoalInfo:
    title: str
    description: str
    objective_name: str


GOALS: dict[Goal, GoalInfo] = {
    "all": GoalInfo(
        "Fresh faces and even companies",
        "Everyone moves, as few old company-mates as possible land together, and company "
        "averages are then made as even as they can be. The usual choice.",
        "pairs of old company-mates",
    ),
    "pairs": GoalInfo(
        "Fresh faces",
        "Everyone moves, and as few old company-mates as possible land together.",
        "pairs of old company-mates",
    ),
    "dev": GoalInfo(
        "Even companies",
        "Everyone moves, and companies are made as alike in their scores as they can be.",
        "sum of score gaps between companies",
    ),
    "min": GoalInfo(
        "Just move everyone",
        "As few students as possible stay in their company. Any plan within the rules will do.",
        "students left in their company",
    ),
    "hometown": GoalInfo(
        "Varied home towns",
        "Everyone moves, and each company gets members from as far apart as possible.",
        "miles between home towns in the least varied company",
    ),
    "repair": GoalInfo(
        "Repair a plan",
        "After late changes, move as few students as possible so that every rule holds again.",
        "students moved",
    ),
}


@dataclass(frozen=True)
class Value:
    """A plan's objective, and what decides between plans that tie on it."""

    objective: float
    then: tuple[float, ...] = ()


def value_of(problem: Problem, plan: Plan, options: Options) -> Value:
    members = figures.members_under(problem, plan)
    flows = figures.flows(problem, plan)
    pairs = figures.pairs_among(flows.values())
    match options.goal:
        case "min":
            return Value(figures.stayers_in(flows))
        case "pairs":
            return Value(pairs)
        case "dev":
            return Value(_gaps(problem, members, options.balance))
        case "all":
            return Value(pairs, (_gaps(problem, members, "averages"),))
        case "hometown":
            return Value(min(figures.home_spread(problem, each) or 0 for each in members.values()))
        case "repair":
            earlier = problem.from_plan or {}
            moves = sum(earlier.get(alpha, company) != company for alpha, company in plan.items())
            return Value(moves, (pairs, _gaps(problem, members, "averages")))


def _gaps(problem: Problem, members: figures.Members, balance: Balance) -> float:
    return sum(
        problem.balanced_scores[name]
        * (each.total_gaps if balance == "totals" else each.average_gaps)
        for name, each in figures.balance(problem, members).items()
    )


def sense(goal: Goal) -> int:
    """1 where less is better, and -1 where more is."""
    return -1 if goal == "hometown" else 1


def verdict(result: Result, options: Options) -> str:
    """What the status means, in a sentence or two for staff."""
    if result.status == "infeasible":
        return "Impossible: no plan can keep all of these rules."
    if result.objective is None or result.bound is None:
        return "Out of time: no plan that keeps every rule was found. One may still exist."
    figure = f"{sentence_case(GOALS[options.goal].objective_name)}: {number(result.objective)}."
    if result.status == "optimal":
        return f"Proven best. {figure} No plan can do better."
    if options.goal == "all" and result.objective == result.bound:
        return (
            f"No plan can have fewer than these {number(result.objective)} pairs of old "
            "company-mates. The averages are the most even that the search found."
        )
    if options.goal == "dev" and not result.bound:
        return "Best found. The scores are the most even that the search found."
    side = "above" if sense(options.goal) < 0 else "below"
    return f"Best found. {figure} No plan can go {side} {number(result.bound)}."
