import signal
import time
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandParser, call_command
from django.db import connection
from django.urls import reverse

from brp_site import demo
from brp_site.web import WebServer
from scenarios.operations.invitations import set_up_key
from scenarios.operations.users import has_an_admin
from scenarios.worker.supervisor import TICK_SECONDS, Supervisor

STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGBREAK")


class Command(BaseCommand):
    help = "Migrate the database, then run the web server and the workers until Ctrl-C."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="default: this machine only")
        parser.add_argument("--port", type=int, default=8000, help="default: 8000")
        parser.add_argument(
            "--demo", action="store_true", help="load two synthetic classes and print a login"
        )
        part = parser.add_mutually_exclusive_group()
        part.add_argument("--no-worker", action="store_true", help="run the web server only")
        part.add_argument("--no-web", action="store_true", help="run the workers only")

    def handle(self, *args: Any, **options: Any) -> None:
        self._is_serving = self._must_stop = False
        for name in STOP_SIGNALS:
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), self._on_stop_signal)
        web = None if options["no_web"] else WebServer(options["host"].strip("[]"), options["port"])
        call_command("migrate", verbosity=0, interactive=False)
        supervisor = Supervisor(with_cluster=not options["no_worker"])
        try:
            supervisor.tick()  # the solver warms up while the rest starts
            login = self._set_up_demo() if options["demo"] else _first_admin_hint(web)
            if web:
                web.start()
            self._is_serving = True
            self._say(*_addresses(web), *login, "Press Ctrl-C to stop.")
            while not self._must_stop:
                time.sleep(TICK_SECONDS)
                supervisor.tick()
            if web:
                web.stop()
        finally:
            supervisor.stop()
        self._say("Stopped.")

    def _on_stop_signal(self, *_: object) -> None:
        is_repeated, self._must_stop = self._must_stop, True
        # Start-up is all transactions, so it can be broken off anywhere.
        if not (self._is_serving or is_repeated):
            raise SystemExit(0)

    def _set_up_demo(self) -> list[str]:
        try:
            password = demo.set_up_demo()
        except demo.NotADemo as reason:
            return [
                f"{reason} No demo data was added, and no password was changed.",
                "Log in as before, or set a new password with: brp changepassword NAME",
                "For a fresh demo, set BRP_DATA_DIR to an empty folder.",
            ]
        return [f"Username: {demo.USERNAME}", f"Password: {password}"]

    def _say(self, *lines: str) -> None:
        self.stdout.write("\n".join(lines))
        self.stdout.flush()


def _addresses(web: WebServer | None) -> list[str]:
    lines = [f"BRP is at {web.url}" if web else f"BRP is running {settings.BRP_WORKERS} workers."]
    if web and settings.BRP_URL:
        lines.append(f"Its public address is {settings.BRP_URL}/")
    if web and web.is_exposed_without_tls:
        lines.append("Other machines can reach it, unencrypted. Put a TLS proxy in front of it.")
    place = settings.DATA_DIR if connection.vendor == "sqlite" else connection.display_name
    return [*lines, f"Its data is in {place}"]


def _first_admin_hint(web: WebServer | None) -> list[str]:
    if has_an_admin():
        return []
    by_hand = "brp adduser NAME --role admin"
    if not (address := settings.BRP_URL or (web and web.url)):
        return [f"There is no admin yet. Add the first with: {by_hand}"]
    link = address.rstrip("/") + reverse("set-up", args=[set_up_key()])
    return [
        "There is no admin yet. Make the first with this link, which works once, within a day:",
        f"  {link}",
        f"Or run: {by_hand}",
    ]
