from functools import cache

from django.db import DatabaseError, connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.http import HttpRequest, JsonResponse
from django.views.decorators.http import require_safe


@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    """200 once the database is reachable and migrated; 503 otherwise."""
    try:
        applied = MigrationRecorder(connection).applied_migrations()
    except DatabaseError:
        return JsonResponse({"status": "the database cannot be reached"}, status=503)
    if not all(migration in applied for migration in _latest_migrations()):
        return JsonResponse({"status": "the database is not migrated"}, status=503)
    return JsonResponse({"status": "ok"})


@cache
def _latest_migrations() -> list[tuple[str, str]]:
    return MigrationLoader(None).graph.leaf_nodes()
