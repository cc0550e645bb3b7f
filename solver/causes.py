"""Why each student of a repaired plan was moved."""

from collections import defaultdict
from dataclasses import replace

from solver.doubts import doubtful_scores
from solver.evaluator.figures import figure, members_under
from solver.evaluator.rules import Breach, broken_limits, broken_placements, check_limits
from solver.problem import Pair, Plan, Problem
from solver.result import Message, Move
from solver.wording import number, score_name, sentence_case

UNEXPLAINED = "Moved so that every rule holds."


def explain_moves(problem: Problem, plan: Plan) -> tuple[Move, ...]:
    earlier = problem.from_plan or {}
    moved = sorted(alpha for alpha in plan if earlier.get(alpha, plan[alpha]) != plan[alpha])
    causes = dict(zip(moved, map(_Causes(problem, plan).of, moved), strict=True))
    # Hiding only the confidential causes would point at the students that they concern.
    redacted = UNEXPLAINED if any(cause.redacted for cause in causes.values()) else None
    moves = (
        Move(text=cause.text, redacted=redacted, alpha=a, source=earlier[a], target=plan[a])
        for a, cause in causes.items()
    )
    return (*moves, *_arrivals_and_departures(earlier, plan))


class _Causes:
    """A move's cause is what would break if that one student went back."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan, self.earlier = problem, plan, problem.from_plan or {}
        self.members = members_under(problem, plan)
        self.now = {other.alpha: other.company for other in problem.others} | dict(plan)
        unchanged = {alpha: self.earlier.get(alpha, company) for alpha, company in plan.items()}
        self.breaches = {
            frozenset(breach.alphas): breach
            for breach in reversed(broken_placements(problem, unchanged, "repair"))
            if all(alpha in self.earlier or alpha not in plan for alpha in breach.alphas)
        }
        self.doubts: dict[str, list[str]] = {}
        self.partners: dict[str, list[tuple[str, Pair]]] = defaultdict(list)
        for pair in sorted(problem.binding_pairs, key=repr):
            self.partners[pair.alpha_1].append((pair.alpha_2, pair))
            self.partners[pair.alpha_2].append((pair.alpha_1, pair))

    def of(self, alpha: str) -> Message:
        source = self.earlier[alpha]
        if source not in self.members:
            company = self.problem.names.company(source)
            return Message(text=sentence_case(f"{company} is no longer in use."))
        if own := self.breaches.get(frozenset((alpha,))):
            return _in_earlier_plan(own)
        return self._by_pair(alpha, source) or self._by_limit(alpha, source)

    def _by_pair(self, alpha: str, source: int) -> Message | None:
        for partner, pair in self.partners[alpha]:
            if (self.now[partner] == source) != (pair.kind == "together"):
                if known := self.breaches.get(frozenset((alpha, partner))):
                    return _in_earlier_plan(known)
                there = self.problem.names.company(self.now[partner] or 0)
                text = f"{alpha} and {partner} must be {pair.kind}, and {partner} goes to {there}."
                return Message(text=text, redacted=UNEXPLAINED)
        return None

    def _by_limit(self, alpha: str, source: int) -> Message:
        target = self.plan[alpha]
        undone = {
            source: [*self.members[source], alpha],
            target: [other for other in self.members[target] if other != alpha],
        }
        breaches = broken_limits(self.problem, check_limits(self.problem, undone))
        first = min(breaches, key=_least_telling, default=None)
        if first is None:
            return Message(text="Makes room for another move.")
        text = f"Without this move a rule would break. {first.text}"
        return replace(first, text=" ".join([text, *self._values_behind(first, alpha)]))

    def _values_behind(self, breach: Breach, alpha: str) -> list[str]:
        """A count names its group already. One slip in a score can be behind every move."""
        if breach.limit is None or (rule := breach.limit.rule).measure != "average":
            return []
        if rule.of not in self.doubts:
            found = doubtful_scores(self.problem.columns, rule.of)
            self.doubts[rule.of] = [doubt.text for doubt in found]
        value = figure(self.problem, rule, [alpha])
        own = f"Their own {score_name(rule.of)} is {number(value or 0, 4)}."
        return [*([] if value is None else [own]), *self.doubts[rule.of]]


def _least_telling(breach: Breach) -> tuple[bool, bool]:
    """Undoing half of any swap upsets the sizes, so that says the least about why it was made."""
    return breach.redacted is not None, bool(breach.limit and breach.limit.rule.is_size)


def _in_earlier_plan(breach: Breach) -> Message:
    return replace(breach, text=f"In the earlier plan, {breach.text}")


def _arrivals_and_departures(earlier: Plan, plan: Plan) -> list[Move]:
    return [
        Move(
            text="New to the class." if alpha in plan else "No longer in the class.",
            alpha=alpha,
            source=earlier.get(alpha),
            target=plan.get(alpha),
        )
        for alpha in sorted(earlier.keys() ^ plan.keys())
    ]
