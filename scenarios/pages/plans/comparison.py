"""Several plans' figures side by side with today's, and which plan they speak for."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from scenarios.files.evenness import by_column, span_text
from scenarios.pages.plans.figures import MISSING
from scenarios.pages.plans.status import PlanStatus
from scenarios.queries.snapshots import snapshot_problem
from solver import Audit
from solver.evaluator.evenness import Evenness
from solver.goals import is_sought
from solver.terms import WISH_KINDS
from solver.terms.few_moves import FewMoves
from solver.wording import listing, number, sentence_case

# The rows on pairs, groups and averages cover these terms of a goal.
COVERED_KINDS = ("fresh_faces", "spread", "even_average", "few_moves")


@dataclass(frozen=True)
class ComparedFigure:
    """A lower `cost` is better. Costs within `tolerance` of each other count as equal."""

    text: str
    cost: float
    tolerance: float = 1e-9


@dataclass(frozen=True)
class ComparedRow:
    """`subject` stands inside a sentence. A plan that has no such figure has None."""

    label: str
    subject: str
    today: str
    figures: list[ComparedFigure | None]

    def beats(self, one: int, other: int) -> bool:
        mine, theirs = self.figures[one], self.figures[other]
        return bool(mine and theirs and mine.cost < theirs.cost - mine.tolerance)

    def is_beaten(self, plan: int) -> bool:
        return any(self.beats(other, plan) for other in range(len(self.figures)))

    @property
    def cells(self) -> list[tuple[str, bool]]:
        """Each plan's figure, and whether it is the best. Where all are alike, none is."""
        beaten = [self.is_beaten(plan) for plan in range(len(self.figures))]
        return [
            (figure.text, any(beaten) and not lost) if figure else (MISSING, False)
            for figure, lost in zip(self.figures, beaten, strict=True)
        ]


@dataclass(frozen=True)
class Recommendation:
    heading: str
    details: list[str]


def comparison_table(columns: Sequence[PlanStatus]) -> list[ComparedRow]:
    audits = [each.audit for each in columns]
    rows = [*_count_rows(columns), *_evenness_rows(audits), *_wish_rows(columns)]
    return [row for row in rows if any(row.figures)]


def recommend(columns: Sequence[PlanStatus], rows: Sequence[ComparedRow]) -> Recommendation | None:
    """None for plans of different classes, between which there is nothing to choose."""
    if len(columns) < 2 or len({each.plan.run.scenario.class_year_id for each in columns}) > 1:
        return None
    best, shortfalls = [], []
    for place, status in enumerate(columns):
        name = f"{status.plan} ({status.goal.title})"
        lost = [row.subject for row in rows if row.is_beaten(place)]
        if not status.audit.keeps_every_rule or status.broken_now:
            also = f", and gives up ground on {listing(lost)}" if lost else ""
            shortfalls.append((len(rows) + 1, f"{name} is not shown to keep every rule{also}."))
        elif lost:
            shortfalls.append((len(lost), f"{name} gives up ground on {listing(lost)}."))
        elif unknown := [row.subject for row in rows if row.figures[place] is None]:
            shortfalls.append((0, f"{name} has no figure for {listing(unknown)}."))
        else:
            best.append(str(status.plan))
    details = [text for _, text in sorted(shortfalls, key=lambda each: each[0])]
    details += (f"{each.plan} is out of date." for each in columns if each.staleness)
    if any(each.audit.withheld for each in columns):
        details.append("Confidential groups are not compared.")
    if not best:
        return Recommendation(
            "No plan is best at everything. Those that give up least come first", details
        )
    verb = "is" if len(best) == 1 else "are"
    return Recommendation(f"{listing(best)} {verb} at least as good on every figure below", details)


def _count_rows(columns: Sequence[PlanStatus]) -> Iterator[ComparedRow]:
    def row(subject: str, today: int, count: Callable[[Audit], int], sense: int = 1) -> ComparedRow:
        counts = (count(each.audit) if each.audit.flows else None for each in columns)
        figures = [None if n is None else ComparedFigure(f"{n:,}", sense * n) for n in counts]
        return ComparedRow(sentence_case(subject), subject, f"{today:,}", figures)

    first = columns[0].audit
    # A shuffle wants everyone to move, and a rebalance as few as possible.
    runs = [each.plan.run for each in columns]
    senses = {-1 if is_sought(FewMoves, snapshot_problem(r), r.options.goal) else 1 for r in runs}
    sense = senses.pop() if len(senses) == 1 else 0
    yield row(
        "students still in their company", sum(first.flows.values()), lambda a: a.stayers, sense
    )
    yield row("pairs of old company-mates", first.pairs_before, lambda a: a.pairs)


def _evenness_rows(audits: Sequence[Audit]) -> Iterator[ComparedRow]:
    """A row for each average, and one for the least even group of each column."""
    averages = [{line.label: line for line in a.evenness if line.kind == "average"} for a in audits]
    for label in dict.fromkeys(label for each in averages for label in each):
        lines = [each.get(label) for each in averages]
        first = next(filter(None, lines))
        figures = [
            ComparedFigure(span_text(n, n.plan), n.plan.gap, n.tolerance) if n else None
            for n in lines
        ]
        yield ComparedRow(sentence_case(label), label, span_text(first, first.today), figures)
    counts = [by_column(line for line in a.evenness if line.kind != "average") for a in audits]
    for name in dict.fromkeys(name for each in counts for name in each):
        groups = [each.get(name) for each in counts]
        known = next(filter(None, groups))
        subject = f"fifths of {name}" if known[0].kind == "fifth" else name
        gaps_today = [line.today.gap for line in known if line.today]
        today = _gap_text(max(gaps_today)) if gaps_today else ""
        yield ComparedRow(sentence_case(subject), subject, today, list(map(_widest_gap, groups)))


def _widest_gap(lines: list[Evenness] | None) -> ComparedFigure | None:
    if not lines:
        return None
    gap = max(line.plan.gap if line.uneven else min(line.plan.gap, 1) for line in lines)
    return ComparedFigure(_gap_text(gap), gap)


def _gap_text(gap: float) -> str:
    return f"within {number(gap, 1)}" if gap else "equal"


def _wish_rows(columns: Sequence[PlanStatus]) -> Iterator[ComparedRow]:
    """What else any of the plans was made for."""
    terms = [
        {t.title: t for t in each.terms if t.kind not in COVERED_KINDS and not t.idle}
        for each in columns
    ]
    for title in dict.fromkeys(title for each in terms for title in each):
        found = [each.get(title) for each in terms]
        first = next(filter(None, found))
        if first.kind in WISH_KINDS or not first.from_goal:
            sense = WISH_KINDS[first.kind].sense if first.kind in WISH_KINDS else 1
            figures = [
                ComparedFigure(number(t.value), sense * t.value) if t else None for t in found
            ]
            yield ComparedRow(title, f"“{title}”", "", figures)
