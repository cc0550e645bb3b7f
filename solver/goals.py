"""The goals: what each is called, and the terms that it seeks, priority by priority."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache

from solver.columns import fold
from solver.options import Goal, Options
from solver.problem import Problem, Wish
from solver.spreads import named_scores, named_subjects
from solver.stages import Stage, Weighted, together
from solver.terms import WISH_KINDS
from solver.terms.base import Term
from solver.terms.even_scores import EvenAverage, EvenTotalGaps
from solver.terms.few_moves import FewChanges, FewMoves
from solver.terms.few_stayers import FewStayers
from solver.terms.fresh_faces import FreshFaces
from solver.terms.spread import Spread
from solver.terms.varied_homes import VariedHomes
from solver.terms.wished_rule import WishedRule

Seeks = Callable[[Problem, Options], list[Weighted]]


@dataclass(frozen=True)
class GoalInfo:
    """It `seeks` these in order. The problem's wishes come next, and then the `tie_breaks`.

    `lacks` says why the goal cannot be used for a problem, and what to do about it.
    """

    title: str
    description: str
    objective_name: str
    seeks: tuple[Seeks, ...]
    tie_breaks: tuple[Seeks, ...] = ()
    lacks: Callable[[Problem], str | None] = lambda _: None

    def has_term(self, kind: type[Term]) -> bool:
        """Among its first priorities or its tie-breaks, whatever the problem."""
        return _just(kind) in (*self.seeks, *self.tie_breaks)

    @property
    def starts_from_plan(self) -> bool:
        return self.has_term(FewChanges)

    @property
    def spreads_what_rules_name(self) -> bool:
        """As more than a tie-break."""
        return _named_spreads in self.seeks


@cache
def _just(kind: type[Term]) -> Seeks:
    return lambda problem, _: [(kind(problem), 1)]


def _weighted_averages(problem: Problem, _: Options) -> list[Weighted]:
    return [(EvenAverage(problem, of), weight) for of, weight in problem.balanced_scores.items()]


def _weighted_gaps(problem: Problem, options: Options) -> list[Weighted]:
    kind = EvenTotalGaps if options.balance == "totals" else EvenAverage
    return [(kind(problem, of), weight) for of, weight in problem.balanced_scores.items()]


def _named_spreads(problem: Problem, _: Options) -> list[Weighted]:
    return together([Spread(problem, of) for of in named_subjects(problem)])


def _named_averages(problem: Problem, _: Options) -> list[Weighted]:
    """In each score's own deviation. One that only a rule names weighs as the lightest other."""
    weights = {fold(score): weight for score, weight in problem.balanced_scores.items()}
    lightest = min(weights.values(), default=1)
    return [
        (term, worth * weights.get(fold(term.of or ""), lightest) / lightest)
        for term, worth in together([EvenAverage(problem, of) for of in named_scores(problem)])
    ]


def _lacks_earlier_plan(problem: Problem) -> str | None:
    if problem.alphas.isdisjoint(problem.from_plan or ()):
        return "Repair needs an earlier plan of this class. Give one to start from."
    return None


def _lacks_wishes(problem: Problem) -> str | None:
    return None if has_wishes(problem) else "There are no wishes. Add one, or choose another goal."


GOALS: dict[Goal, GoalInfo] = {
    "alike": GoalInfo(
        "Companies alike in every way",
        "Everyone moves, and as few old company-mates as possible land together. Then every group "
        "and every fifth of every score is shared out evenly, and averages are evened. The usual "
        "choice.",
        "pairs of old company-mates",
        (_just(FreshFaces), _named_spreads, _named_averages),
    ),
    "all": GoalInfo(
        "Fresh faces and even companies",
        "Everyone moves, as few old company-mates as possible land together, and company "
        "averages are then made as even as they can be.",
        "pairs of old company-mates",
        (_just(FreshFaces), _weighted_averages),
    ),
    "pairs": GoalInfo(
        "Fresh faces",
        "Everyone moves, and as few old company-mates as possible land together.",
        "pairs of old company-mates",
        (_just(FreshFaces),),
    ),
    "dev": GoalInfo(
        "Even companies",
        "Everyone moves, and companies are made as alike in their scores as they can be.",
        "sum of score gaps between companies",
        (_weighted_gaps,),
    ),
    "min": GoalInfo(
        "Just move everyone",
        "As few students as possible stay in their company. Any plan within the rules will do.",
        "students left in their company",
        (_just(FewStayers),),
    ),
    "hometown": GoalInfo(
        "Varied home towns",
        "Everyone moves, and each company gets members from as far apart as possible.",
        "miles between home towns in the least varied company",
        (_just(VariedHomes),),
        lacks=lambda problem: VariedHomes(problem).lacks(),
    ),
    "wishes": GoalInfo(
        "Your own wishes",
        "Your wishes are met in the order that you give them, each as far as it can be.",
        "first wish",
        (),
        lacks=_lacks_wishes,
    ),
    "rebalance": GoalInfo(
        "Rebalance",
        "No shuffle: as few students as possible leave their company, so that every rule holds.",
        "students moved",
        (_just(FewMoves),),
        (_named_spreads, _named_averages),
    ),
    "repair": GoalInfo(
        "Repair a plan",
        "After late changes, move as few students as possible so that every rule holds again.",
        "students moved",
        (_just(FewChanges),),
        (_just(FreshFaces), _named_spreads, _named_averages),
        _lacks_earlier_plan,
    ),
}


def has_wishes(problem: Problem) -> bool:
    return bool(problem.wishes) or any(rule.priority is not None for rule in problem.rules)


def is_sought(kind: type[Term], problem: Problem, goal: Goal) -> bool:
    """By the goal or by a wish."""
    return GOALS[goal].has_term(kind) or any(wish.kind == kind.kind for wish in problem.wishes)


def default_goal(problem: Problem) -> Goal:
    return "wishes" if has_wishes(problem) else Options.goal


def stages_of(problem: Problem, options: Options) -> list[Stage]:
    """In order. Only the first can be empty, and no term comes twice."""
    goal, seen = GOALS[options.goal], set[tuple[str, object]]()
    seeks, tie_breaks = (
        [tuple(each(problem, options)) for each in part] for part in (goal.seeks, goal.tie_breaks)
    )
    candidates = [
        *(Stage(weighted, priority) for priority, weighted in enumerate(seeks, 1)),
        *_wished_stages(problem),
        *(Stage(each, n, decisive=False) for n, each in enumerate(tie_breaks, len(seeks) + 1)),
    ]
    stages: list[Stage] = []
    for stage in candidates:
        fresh = {_identity(term): (term, weight) for term, weight in stage.weighted}
        weighted = tuple(each for identity, each in fresh.items() if identity not in seen)
        seen.update(fresh)
        if weighted or not stages:
            stages.append(replace(stage, weighted=weighted))
    return stages


def goal_wishes(problem: Problem, options: Options) -> list[Wish]:
    """The wishes that seek what the goal does, for a list that is to take its place."""
    terms = (
        (term, stage.priority)
        for stage in stages_of(problem, options)
        for term in stage.terms
        if stage.from_goal and not term.lacks()
    )
    return [Wish(term.kind, term.of, n) for term, n in terms if term.kind in WISH_KINDS]


def _wished_stages(problem: Problem) -> Iterator[Stage]:
    terms: dict[int, list[Term]] = {}
    for wish in problem.wishes:
        terms.setdefault(wish.priority, []).append(WISH_KINDS[wish.kind](problem, wish.of))
    for index, rule in enumerate(problem.rules):
        if rule.priority is not None:
            terms.setdefault(rule.priority, []).append(WishedRule(problem, index))
    for priority in sorted(terms):
        stage = Stage(tuple(together(terms[priority])), priority, from_goal=False)
        if priority in problem.enough and len(stage.terms) == 1 and stage.whole:
            stage = replace(stage, enough=stage.cost([problem.enough[priority]]))
        yield stage


def _identity(term: Term) -> tuple[str, object]:
    return term.kind, term.index if isinstance(term, WishedRule) else fold(term.of or "")
