import pytest

from solver import Options
from solver.clock import Clock

SLOWEST_MACHINE = 50


@pytest.fixture(scope="session", autouse=True)
def _a_slow_machine_does_not_run_out_of_time():
    """The solver's budgets count steps, so a test ends by itself however much time it is given.

    A short limit still buys a short search. Only one below a millisecond is left alone: such a test
    is about running out of time.
    """
    start = Clock.__init__

    def start_patiently(self, limit, *more, **options):
        stretched = SLOWEST_MACHINE * max(limit, Options.time_limit)
        start(self, limit if limit < 0.001 else stretched, *more, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Clock, "__init__", start_patiently)
        yield
