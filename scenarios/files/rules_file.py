"""What a rules file says, and the problem that it makes of a class."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from scenarios.files.alphas import KnownAlphas
from scenarios.files.column_names import ColumnNames
from scenarios.files.errors import FileError, FileFault
from scenarios.files.homes import ACADEMY_ZIP
from scenarios.files.rule_tables import RuleEntry
from solver.columns import Columns, Subject, fold
from solver.problem import (
    COMPANIES_PER_BATTALION,
    Pair,
    Pin,
    Problem,
    Rule,
    Waiver,
    Wish,
)
from solver.rule_checks import rule_fault
from solver.student import Student
from solver.terms import WISH_KINDS
from solver.wishes import wish_fault
from solver.wording import NUMBERED, Names

SWITCHES = ("no_return", "may_stay", "earlier_mates")


@dataclass(frozen=True)
class RulesFile:
    """`weights` and `companies` are None when left out. `battalions` maps company to battalion."""

    entries: tuple[RuleEntry, ...] = ()
    pins: tuple[Pin, ...] = ()
    waivers: tuple[Waiver, ...] = ()
    weights: dict[str, float] | None = None
    companies: tuple[int, ...] | None = None
    companies_per_battalion: int = COMPANIES_PER_BATTALION
    battalions: dict[int, int] = field(default_factory=dict)
    no_return: bool = False
    academy_zip: str = ACADEMY_ZIP
    wishes: tuple[Wish, ...] = ()
    may_stay: bool = False
    earlier_mates: bool = False
    blind: tuple[str, ...] = ()
    names: Names = field(default=NUMBERED, compare=False)
    file: str = field(default="The rules", compare=False)

    @classmethod
    def of(cls, problem: Problem) -> "RulesFile":
        battalions = {company: problem.battalion_of(company) for company in problem.companies}
        by_fives = battalions == _even_battalions(problem.companies, COMPANIES_PER_BATTALION)
        # Where only some companies have names, rosters give them by number, and so must the rules.
        names = Names(
            problem.company_names if problem.names.cover(problem.companies) else {},
            problem.battalion_names,
        )
        return cls(
            entries=tuple(map(RuleEntry, problem.rules)),
            pins=problem.pins,
            waivers=problem.waivers,
            weights=None if problem.weights == problem.usual_weights() else problem.weights,
            companies=problem.companies,
            battalions={} if by_fives and names == NUMBERED else battalions,
            names=names,
            no_return=problem.no_return,
            wishes=problem.wishes,
            may_stay=problem.may_stay,
            blind=problem.blind,
        )

    @property
    def rules(self) -> tuple[Rule, ...]:
        return tuple(entry.rule for entry in self.entries if entry.enabled)

    @property
    def columns(self) -> set[str]:
        """Those that the rules and wishes name."""
        wished = {Subject.parse(wish.of).key for wish in self.wishes if wish.of}
        return wished | {rule.column for rule in self.rules}

    @property
    def asks_for_homes(self) -> bool:
        return any(wish.kind == "varied_homes" for wish in self.wishes)

    @property
    def scores(self) -> set[str]:
        """The columns that must hold numbers."""
        averaged = {fold(rule.of) for rule in self.rules if rule.measure == "average"}
        averaged |= {fold(w.of or "") for w in self.wishes if WISH_KINDS[w.kind].takes == "score"}
        return averaged | {fold(score) for score, weight in (self.weights or {}).items() if weight}

    def problem(
        self,
        students: Iterable[Student],
        pairs: Iterable[Pair] = (),
        others: Iterable[Student] = (),
        headers: Mapping[str, str] | None = None,
        confidential: tuple[str, ...] = (),
    ) -> Problem:
        """`headers` are the roster's own names for its fields, which rules may use as well."""
        students, others = tuple(students), tuple(others)
        everyone = (*students, *others)
        current = {student.company for student in everyone if student.company is not None}
        companies = self.companies or tuple(sorted(current))
        even = _even_battalions({*companies, *current}, self.companies_per_battalion)
        names = ColumnNames(Columns(everyone), headers)
        known = KnownAlphas([student.alpha for student in everyone])
        problem = Problem(
            students=students,
            companies=companies,
            rules=tuple(replace(rule, of=names.group(rule.of)) for rule in self.rules),
            pairs=tuple(pairs),
            pins=tuple(replace(p, alpha=known.find(p.alpha) or p.alpha) for p in self.pins),
            weights={names.column(score): weight for score, weight in (self.weights or {}).items()},
            battalions=self.battalions or even,
            others=others,
            waivers=tuple(_known_waiver(waiver, known) for waiver in self.waivers),
            no_return=self.no_return,
            wishes=tuple(replace(w, of=w.of and names.group(w.of)) for w in self.wishes),
            may_stay=self.may_stay,
            blind=tuple(map(names.column, self.blind)),
            company_names=dict(self.names.of_companies),
            battalion_names=dict(self.names.of_battalions),
            confidential=confidential,
        )
        if self.weights is None:
            problem = problem.varied(weights=problem.usual_weights())
        if faults := list(self._faults(problem, names)):
            raise FileError(FileFault(self.file, None, "", text, "") for text in faults)
        return problem

    def _faults(self, problem: Problem, names: ColumnNames) -> Iterator[str]:
        """Rules are numbered as in the file, where those switched off count too."""
        if not problem.companies:
            yield "No student has a company yet. Say how many there are, as in companies = 30."
            return
        places = [place for place, entry in enumerate(self.entries, 1) if entry.enabled]
        for place, rule in zip(places, problem.rules, strict=True):
            if fault := rule_fault(rule, problem):
                yield f"Rule {place} ({rule.measure} of {rule.of}): {fault.text}"
        for place, wish in enumerate(problem.wishes, 1):
            if fault := wish_fault(wish, problem):
                yield f"Wish {place} ({wish.kind}): {fault.text}"
        for score in problem.weights if self.weights else ():
            if problem.weights[score] and (text := names.weight_fault(score)):
                yield f"[weights]: {text}"
        for place, waiver in enumerate(problem.waivers, 1):
            if {waiver.alpha, waiver.partner or waiver.alpha} - problem.by_alpha.keys():
                yield f"Waiver {place} names someone not in the roster. Correct or remove it."
        if left_out := set(problem.companies) - problem.battalions.keys():
            named = problem.names.companies(left_out)
            yield f"[battalions] leaves out {named}. List every company."


def _known_waiver(waiver: Waiver, known: KnownAlphas) -> Waiver:
    partner = waiver.partner and (known.find(waiver.partner) or waiver.partner)
    return Waiver(known.find(waiver.alpha) or waiver.alpha, partner)


def _even_battalions(companies: Iterable[int], size: int) -> dict[int, int]:
    return {company: (company - 1) // size + 1 for company in sorted(companies)}
