"""What a release stored opens in every later one. Never remake or edit these files: add one."""

from io import StringIO
from pathlib import Path

import pytest
from django.core.management import call_command

from scenarios.history.log import portal_log
from scenarios.models import Change, Plan, Publication, Run, User
from scenarios.queries.snapshots import full_audit


@pytest.mark.django_db(transaction=True)
def test_a_backup_in_format_1_opens_whole(client):
    """A synthetic class that was solved, adjusted, overridden, repaired and put into effect."""
    backup = Path(__file__).with_name("format-1.zip")
    call_command("restore", str(backup), "--force", stdout=StringIO())

    admin = User.objects.get(username="admin")
    audits = [full_audit(plan) for plan in Plan.objects.order_by("pk")]
    assert [(each.students, len(each.breaches)) for each in audits] == [(24, 0), (24, 1), (24, 0)]
    solved, clash, repaired = (run.result for run in Run.objects.order_by("pk"))
    assert (solved.status, clash.status, repaired.status) == ("optimal", "infeasible", "optimal")
    assert clash.fixes
    assert repaired.moves
    final, overridden, _ = Publication.objects.all()
    assert (len(final.effect), bool(overridden.warnings)) == (24, True)
    assert (len(portal_log(admin).entries()), Change.objects.count()) == (25, 104)
    client.force_login(admin)
    assert client.get(f"/plans/{final.plan_id}/").status_code == 200
