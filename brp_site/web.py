"""The web server: waitress, in threads beside the supervisor."""

import errno
import socket
import string
import threading
from ipaddress import ip_address

import psutil
from django.conf import settings
from django.core.management import CommandError
from django.urls import get_resolver
from waitress.server import create_server

from brp_site.environment import as_in_url
from brp_site.lanes import THREADS, Lanes
from scenarios.files import homes

SECONDS_TO_FINISH = 5


class WebServer:
    """It takes its port at once, so that a clash is found before anything is changed."""

    def __init__(self, host: str, port: int) -> None:
        self._socket = _listen(host, port)
        address, self._port = self._socket.getsockname()[:2]
        self._address, self._host = ip_address(address), host
        settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, *map(as_in_url, self._own_names())]

    @property
    def url(self) -> str:
        host = "localhost" if self._address.is_unspecified else as_in_url(self._host)
        return f"http://{host}:{self._port}/"

    @property
    def is_exposed_without_tls(self) -> bool:
        return not self._address.is_loopback and not settings.SECURE_SSL_REDIRECT

    def start(self) -> None:
        from brp_site.wsgi import application

        get_resolver().url_patterns  # noqa: B018  (imports the pages before the first request)
        self._server = create_server(
            application,
            sockets=[self._socket],
            threads=THREADS,
            connection_limit=400,
            asyncore_use_poll=True,
            max_request_body_size=settings.BRP_MAX_REQUEST_BYTES,
            # Django reads X-Forwarded-Proto, and only when BRP_URL says that there is a proxy.
            clear_untrusted_proxy_headers=False,
            ident="BRP",
        )
        self._server.task_dispatcher = Lanes(self._server.task_dispatcher)
        threading.Thread(target=self._server.run, daemon=True).start()
        threading.Thread(target=_load_zip_codes, daemon=True).start()

    def stop(self) -> None:
        """Let the requests that are being answered finish."""
        self._server.task_dispatcher.shutdown(timeout=SECONDS_TO_FINISH)

    def _own_names(self) -> set[str]:
        """Never "*": any other name may be a stranger's, pointed at this machine."""
        names = {self._host, str(self._address)}
        if self._address.is_unspecified:
            interfaces = psutil.net_if_addrs().values()
            own = (
                a.address for each in interfaces for a in each if a.family == self._socket.family
            )
            names |= {socket.gethostname(), socket.getfqdn(), *own}
        return names - {""}


def _load_zip_codes() -> None:
    """Load the table of ZIP codes at start, so that the first run need not wait for it."""
    for region in string.digits:
        homes.locate(f"{region}0000")


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=1024)
    except OverflowError:
        problem = "Give a --port from 1 to 65535."
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            problem = f"Port {port} is in use. Stop what is using it, or give another --port."
        else:
            problem = f"Cannot listen on {host}, port {port}: {error.strerror}. Check both."
    raise CommandError(problem, returncode=2)
