import os
import subprocess
import sys

import pytest
from django.core.management import CommandError, call_command

from scenarios.models import User


def test_a_user_and_a_token_can_be_made_in_a_brand_new_folder(tmp_path):
    def brp(*arguments):
        environment = {**os.environ, "BRP_DATA_DIR": str(tmp_path / "new")}
        environment.pop("DATABASE_URL", None)
        command = [sys.executable, "-m", "brp_site.cli", *arguments]
        options = {"input": "a long phrase\n", "capture_output": True, "text": True, "check": True}
        return subprocess.run(command, env=environment, **options)

    assert (
        brp("adduser", "kim", "--role", "admin", "--password-stdin").stdout
        == "Added kim as admin.\n"
    )
    token = brp("token", "kim")
    assert (token.stdout[:4], len(token.stdout.split()), token.stderr) == ("brp_", 1, "")


@pytest.mark.django_db(transaction=True)
def test_a_user_may_have_several_roles_and_a_name_is_taken_once():
    call_command(
        "adduser", "kim", "--role=Officer", "--role=viewer", "--company=7", "--confidential"
    )
    user = User.objects.get()
    assert (user.roles, user.company_id, user.confidential) == (["officer", "viewer"], 7, True)
    assert not user.has_usable_password()
    with pytest.raises(CommandError, match="already"):
        call_command("adduser", "kim", "--role=viewer")
    with pytest.raises(CommandError, match="no active user"):
        call_command("token", "lee")
