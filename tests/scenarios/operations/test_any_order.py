"""An office's weeks in any order, against a small model of who is where.

BRP_TEST_EXAMPLES=500 plays more of them.
"""

import os
from contextlib import suppress
from itertools import count

import pytest
from django.db import transaction
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from scenarios.access import COMMAND
from scenarios.models import RosterImport, Student
from scenarios.operations import publishing
from scenarios.operations.edits import move_student
from scenarios.operations.errors import ConflictError, Invalid
from scenarios.operations.records import save_record
from scenarios.operations.runs import start_repair, start_run
from scenarios.operations.scenarios import create_scenario
from scenarios.operations.undo_import import undo_import
from scenarios.queries.orders import postings_of, rosters_of
from scenarios.queries.publications import current_publication
from scenarios.queries.signoff import review
from scenarios.queries.snapshots import assignments_of
from scenarios.queries.staleness import staleness_of
from solver import Rule
from tests.portal import YEAR, import_text, solve_run

FIRST = {n: n % 4 + 1 for n in range(8)}
students, companies, recent = st.integers(0, 7), st.integers(1, 4), st.sampled_from([1, 1, 1, 2, 3])
OVERRIDE = {"override": True, "reason": "By order"}


class Office(RuleBasedStateMachine):
    """The model knows students by number, and never by alpha."""

    def __init__(self):
        super().__init__()
        self.transaction = transaction.atomic()
        self.transaction.__enter__()
        self.alpha, self.spare = {n: f"A{n}" for n in FIRST}, count()
        self.where, self.former, self.left = dict(FIRST), {n: set() for n in FIRST}, set()
        self.plans, self.by_hand, self.published, self.effects, self.imports = {}, {}, [], [], []
        import_text(COMMAND, self.sheet(FIRST))
        values = {"name": "Shuffle", "class_year": YEAR, "goal": "pairs"}
        self.scenario = create_scenario(COMMAND, values, rules=[Rule("count", "students", 1, 3)])

    def teardown(self):
        transaction.set_rollback(True)
        self.transaction.__exit__(None, None, None)

    def sheet(self, places):
        rows = (f"{self.alpha[n]},{YEAR},{company}" for n, company in places.items())
        return "\n".join(["alpha,class_year,company", *rows])

    def edit(self, n, **values):
        save_record(COMMAND, Student.objects.get(alpha=self.alpha[n]), values)

    def pick(self, back):
        return list(self.plans)[-min(back, len(self.plans))]

    def ordered(self):
        return self.plans[self.published[-1].plan] if self.published else {}

    def go(self, places):
        """Returns what it takes to go back."""
        moves = {n: to for n, to in places.items() if to != self.where[n]}
        back = {n: (self.where[n], to, set(self.former[n])) for n, to in moves.items()}
        for n, to in moves.items():
            self.former[n].add(self.where[n])
            self.where[n] = to
        return back

    def go_back(self, back):
        for n, (source, target, former) in back.items():
            if self.where[n] == target:
                self.where[n], self.former[n] = source, self.former[n] & former

    def keep_plan(self, run):
        run, number = solve_run(run), {alpha: n for n, alpha in self.alpha.items()}
        if plan := run.plans.first():
            self.plans[plan] = {number[alpha]: to for alpha, to in assignments_of(plan).items()}
        return plan

    @initialize(steps=st.integers(0, 2))
    def begin(self, steps):
        self.solve()
        if steps:
            self.publish(1)
        if steps == 2:
            self.put_into_effect()

    @rule(n=students, company=companies)
    def curator_moves(self, n, company):
        self.edit(n, company=company)
        self.go({n: company})

    @rule(n=students, reuse=st.booleans())
    def correct_an_alpha(self, n, reuse):
        free = sorted({f"A{k}" for k in FIRST} - set(self.alpha.values()))
        alpha = free[0] if reuse and free else f"B{next(self.spare)}"
        self.edit(n, alpha=alpha)
        self.alpha[n] = alpha

    @rule(n=st.integers(0, 2))
    def leave_or_return(self, n):
        self.left ^= {n}
        self.edit(n, has_left=n in self.left)

    @rule(n=st.integers(0, 3))
    def form_a_couple(self, n):
        import_text(COMMAND, pairs=f"alpha_1,alpha_2\n{self.alpha[n]},{self.alpha[n + 4]}")

    @rule(old=st.booleans(), overwrite=st.booleans())
    def import_companies(self, old, overwrite):
        places, ordered = FIRST if old else self.ordered() or FIRST, self.ordered()
        pending = ordered if self.published and not self.published[-1].in_effect else {}
        allowed = {
            n: to
            for n, to in places.items()
            if overwrite
            or to == pending.get(n)
            or not (self.effects or self.where[n] == pending.get(n))
        }
        done = import_text(COMMAND, self.sheet(places), overwrite_companies=overwrite)
        refused = any(self.where[n] != places[n] for n in places.keys() - allowed.keys())
        assert any("stay where they are" in text for text in done.warnings) == refused
        self.imports.append((done.id, self.go(allowed)))

    @precondition(lambda self: self.imports)
    @rule()
    def undo_an_import(self):
        pk, back = self.imports.pop()
        undo_import(COMMAND, RosterImport.objects.get(pk=pk))
        self.go_back(back)

    @rule()
    def solve(self):
        plan = self.keep_plan(start_run(COMMAND, self.scenario))
        assert all(to != self.where[n] for n, to in self.plans[plan].items())

    @rule(back=recent, n=students, company=companies)
    def move_by_hand(self, back, n, company):
        plan = self.pick(back)
        then = sorted(assignments_of(plan))
        if n not in self.plans[plan] or self.plans[plan][n] == company:
            return
        if self.alpha[n] in then and self.alpha[n] != f"A{n}":
            return  # on the board, a reused alpha still means the run's student
        with suppress(Invalid):
            edited = move_student(COMMAND, plan, self.alpha[n], company, reason="Asked").plan
            self.plans[edited] = self.plans[plan] | {n: company}
            self.by_hand[edited] = n

    @rule(back=recent)
    def repair(self, back):
        plan = self.pick(back)
        repaired = self.keep_plan(start_repair(COMMAND, plan))
        if repaired is None:
            return
        new, moves = self.plans[repaired], repaired.run.result.moves
        if self.effects and self.effects[-1][0].plan == plan:
            told = {(m.alpha, m.source, m.target) for m in moves if m.target}
            assert told == {
                (self.alpha[n], self.where[n], to) for n, to in new.items() if to != self.where[n]
            }
        elif not self.effects and (n := self.by_hand.get(plan)) in new:
            overruled = new[n] != self.plans[plan][n]
            assert not overruled or staleness_of(plan.run) or plan.run.kept_moves

    @rule(back=recent)
    def publish(self, back):
        publication = publishing.publish_plan(COMMAND, self.pick(back), **OVERRIDE)
        if publication not in self.published:
            self.published.append(publication)

    @precondition(lambda self: self.published)
    @rule()
    def withdraw(self):
        if self.published[-1].in_effect:
            with pytest.raises(ConflictError):
                publishing.withdraw_publication(COMMAND, self.published[-1])
        else:
            publishing.withdraw_publication(COMMAND, self.published.pop())

    @precondition(lambda self: self.published and not self.published[-1].in_effect)
    @rule()
    def put_into_effect(self):
        self.published[-1] = publishing.put_into_effect(COMMAND, self.published[-1], **OVERRIDE)
        present = {n: to for n, to in self.ordered().items() if n not in self.left}
        self.effects.append((self.published[-1], self.go(present)))

    @precondition(lambda self: self.effects)
    @rule()
    def reverse(self):
        publication, back = self.effects.pop()
        at = self.published.index(publication)
        self.published[at] = publishing.reverse_effect(COMMAND, publication)
        self.go_back(back)

    @invariant()
    def students_are_where_the_model_has_them(self):
        stored = {each.alpha: each for each in Student.objects.all()}
        assert {n: stored[alpha].company_id for n, alpha in self.alpha.items()} == self.where
        for n, alpha in self.alpha.items():
            assert self.former[n] - {self.where[n]} <= set(stored[alpha].former_companies)

    @invariant()
    def orders_are_the_difference(self):
        publication = current_publication(YEAR)
        assert publication == (self.published[-1] if self.published else None)
        if publication is None:
            return
        postings = postings_of(publication.plan)
        assert {(p.alpha, p.source, p.new_company) for p in postings if p.is_due} == {
            (self.alpha[n], self.where[n], to)
            for n, to in self.ordered().items()
            if n not in self.left and to != self.where[n]
        }
        gone = {self.alpha[n] for n in self.left & self.ordered().keys()}
        assert {p.alpha for p in postings if p.has_left} == gone

    @precondition(lambda self: self.published)
    @invariant()
    def officers_agree(self):
        rosters = rosters_of(self.published[-1].plan).values()
        listed = [each.alpha for r in rosters for each in (*r.members, *r.unplanned)]
        assert sorted(listed) == sorted(a for n, a in self.alpha.items() if n not in self.left)
        leaving = {(p.alpha, r.company, p.new_company) for r in rosters for p in r.outgoing}
        assert leaving == {(p.alpha, p.source, r.company) for r in rosters for p in r.incoming}

    @precondition(lambda self: self.published)
    @invariant()
    def a_flag_comes_with_a_change(self):
        plan = self.published[-1].plan
        assert not staleness_of(plan.run) or review(plan)[1]


@pytest.mark.slow
def test_no_order_of_events_confuses_who_is_where(db):
    limits = settings(
        max_examples=int(os.environ.get("BRP_TEST_EXAMPLES", 8)),
        stateful_step_count=20,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(seed(12)(Office), settings=limits)
