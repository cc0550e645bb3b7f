"""Wishes in plain words: those in a scenario's list, and those that its class could have."""

from collections.abc import Sequence
from dataclasses import dataclass

from scenarios.files.choices import choice_columns
from scenarios.files.schemas import FLAGS
from scenarios.pages.scenario.rule_table import RuleRow
from scenarios.pages.scenario.subjects import CODES_AT_MOST, NO_SUBJECTS, Subjects
from scenarios.pages.scenario.wish_order import Ranks
from solver import Problem, Wish
from solver.column_roles import is_label, score_columns
from solver.terms import WISH_KINDS
from solver.wishes import wish_fault
from solver.wording import rule_text, sentence_case


@dataclass(frozen=True)
class ListedWish:
    label: str
    fault: str = ""
    is_rule: bool = False


@dataclass(frozen=True)
class ListedRank:
    wishes: list[ListedWish]
    description: str

    @property
    def label(self) -> str:
        more = len(self.wishes) - 1
        return self.wishes[0].label + (f" and {more} more" if more else "")


def listed_ranks(problem: Problem, ranks: Ranks, rows: Sequence[RuleRow]) -> list[ListedRank]:
    def listed(item: Wish | int) -> ListedWish:
        return _rule(problem, rows[item]) if isinstance(item, int) else _wish(problem, item)

    return [ListedRank(list(map(listed, rank)), _description(rank)) for rank in ranks]


def _wish(problem: Problem, wish: Wish) -> ListedWish:
    if fault := wish_fault(wish, problem if problem.students else None):
        title = WISH_KINDS[wish.kind].title if wish.kind in WISH_KINDS else wish.kind
        return ListedWish(f"{title} ({wish.of})" if wish.of else title, sentence_case(fault.text))
    return ListedWish(WISH_KINDS[wish.kind](problem, wish.of).label)


def _rule(problem: Problem, row: RuleRow) -> ListedWish:
    if row.fault or not row.typed.entry.enabled:
        return ListedWish(row.label + ("" if row.fault else " (switched off)"), is_rule=True)
    return ListedWish(rule_text(row.typed.entry.rule, problem.names), is_rule=True)


def _description(rank: list[Wish | int]) -> str:
    kinds = {item.kind if isinstance(item, Wish) else "" for item in rank}
    if kinds == {""}:
        return "Kept as far as it can be."
    term = WISH_KINDS.get(kinds.pop()) if len(kinds) == 1 else None
    return term.description if term else "These matter equally."


def wishes_on_offer(problem: Problem) -> list[Subjects]:
    """Those that the class has data for. A key is a kind and its `of`, as in `spread|aom`."""
    scores, groups = score_columns(problem.columns), _spreadable(problem)
    subjects: dict[str | None, Sequence[str | None]] = {
        None: [None],
        "score": scores,
        "group": [*groups, *scores],
    }
    headings = {None: "People and places", "group": "Share out evenly", "score": "Scores"}
    options: dict[str, list[tuple[str, str]]] = {heading: [] for heading in headings.values()}
    for kind, term in WISH_KINDS.items():
        for of in subjects[term.takes]:
            if _has_data(problem, Wish(kind, of)):
                options[headings[term.takes]].append(
                    (f"{kind}|{of or ''}", term(problem, of).label)
                )
    return [Subjects(heading, each) for heading, each in options.items() if each]


def _spreadable(problem: Problem) -> list[str]:
    columns = problem.columns
    skipped = {*NO_SUBJECTS, *score_columns(columns), *choice_columns(columns.names)}
    own = [
        name
        for name in columns.names
        if name not in skipped
        and not is_label(columns, name)
        and (
            columns.group(name) if name in FLAGS else 0 < len(columns.counts(name)) <= CODES_AT_MOST
        )
    ]
    return [*own, "sport"] if columns.counts("sport") else own


def _has_data(problem: Problem, wish: Wish) -> bool:
    if wish.of:
        return not problem.is_blind_to(wish.of)
    if wish_fault(wish, problem):
        return False
    if wish.kind == "choices":  # a problem holds them only once they are wished for
        return bool(choice_columns(problem.columns.names))
    return not WISH_KINDS[wish.kind](problem).lacks()
