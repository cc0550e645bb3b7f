"""Which run is solved next. Long runs never hold a cluster's last worker against short ones.

Nobody knows beforehand how long a run takes. So it counts as short unless it uses the PuLP model
alone or has been tried before, and it gives the last worker up if it proves otherwise.
"""

from django.conf import settings
from django.db.models import Count, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from scenarios.access import WORKER
from scenarios.models import Run
from scenarios.operations.lifecycle import claim_run
from scenarios.queries.runs import SIDE_RUNS_LAST, queued_runs

CLUSTER_VARIABLE = "BRP_CLUSTER"  # tells a worker the name of its cluster
SHORT = Q(attempts=0, engine="auto")


def claim_next(cluster: str) -> Run | None:
    """The oldest run among those of the users who have the fewest running; side runs last."""
    if not queued_runs().exists():  # most wake-ups for nothing need no write lock
        return None
    with WORKER.recording():
        return claim_run(cluster, open_to(cluster))


def open_to(cluster: str) -> QuerySet[Run]:
    """The queued runs that a free worker of the cluster may take, in their order."""
    own = _running().filter(started_by=OuterRef("started_by")).order_by().values("started_by")
    held = Coalesce(Subquery(own.annotate(runs=Count("pk")).values("runs")), 0)
    queue = queued_runs().order_by(SIDE_RUNS_LAST, held, "pk")
    busy = _running().filter(worker=cluster).count()
    return queue.filter(SHORT) if 0 < settings.BRP_WORKERS - 1 <= busy else queue


def must_give_way(run: Run, seconds: float) -> bool:
    """Whether the run took the last worker, has proved long, and keeps a short one waiting."""
    if seconds < settings.BRP_SHORT_RUN_SECONDS or settings.BRP_WORKERS == 1:
        return False
    busy = _running().filter(worker=run.worker).order_by("started_at", "pk")
    in_order = list(busy.values_list("pk", flat=True))
    is_last = len(in_order) >= settings.BRP_WORKERS and in_order[-1] == run.pk
    return is_last and queued_runs().filter(SHORT, study=None).exists()


def _running() -> QuerySet[Run]:
    return Run.with_side_runs.filter(state=Run.State.RUNNING)
