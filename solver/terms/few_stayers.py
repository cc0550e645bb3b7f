"""BRP-MIN, the paper's objective (2): students left in their company."""

from solver.compiled import Compiled
from solver.evaluator.figures import stayers_in
from solver.search.costs import PriceList
from solver.terms.base import PlanView, PricedTerm, counted


class FewStayers(PricedTerm):
    kind = "few_stayers"
    title = "Everyone moves"
    description = "As few students as possible stay in their company."

    def lacks(self) -> str | None:
        placed = any(student.company is not None for student in self.problem.students)
        return None if placed else "Nobody has a company yet, so nobody can stay in one."

    def value(self, view: PlanView) -> float:
        return stayers_in(view.flows)

    def prices(self, compiled: Compiled) -> PriceList:
        return compiled.heads_at({student.alpha: student.company for student in compiled.students})

    def state(self, view: PlanView) -> str:
        return f"{counted(self.value(view), 'student stays', 'students stay')} in their company."
