import pytest

from scenarios.operations.edits import move_student
from scenarios.queries.snapshots import assignments_of
from tests.portal import COUPLE, acting


@pytest.fixture
def united(plan, admin):
    """The plan, edited so that the couple share a company."""
    company = assignments_of(plan)[COUPLE[1]]
    return move_student(acting(admin), plan, COUPLE[0], company, reason="They asked").plan
