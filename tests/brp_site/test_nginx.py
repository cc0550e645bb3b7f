"""The manual's own nginx blocks, in a real nginx before a real server."""

import base64
import re
import socket
import ssl
import subprocess
from contextlib import contextmanager
from http.client import HTTPSConnection
from pathlib import Path

import pytest

from scenarios.access import COMMAND
from scenarios.operations.users import create_token
from tests.processes import PATIENCE_SECONDS, needs_program, wait_for

DOCS = Path(__file__).parents[2] / "docs"
HOST = "brp.example.org"


def block(page, language, holding):
    found = re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(), re.DOTALL)
    return next(each for each in found if holding in each)


def basic(name, password):
    return {"Authorization": "Basic " + base64.b64encode(f"{name}:{password}".encode()).decode()}


def openssl(*arguments):
    command = [needs_program("openssl"), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def nginx(folder, site, upstream):
    """Only the addresses and the paths differ from the manual's."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    key = ("-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-keyout", folder / "brp.key")
    openssl("req", "-x509", "-nodes", *key, "-out", folder / "brp.pem", "-subj", f"/CN={HOST}")
    (folder / "brp.htpasswd").write_text(f"admin:{openssl('passwd', '-apr1', 'right')}")
    site = site.replace("listen 443", f"listen 127.0.0.1:{port}")
    site = site.replace("http://127.0.0.1:8000", upstream)
    site = re.sub(r"/(etc|var)/[\w/]+/", f"{folder}/", site)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; error_log {folder}/error.log;"
        f"events {{}} http {{ {temporary} access_log {folder}/access.log; {site} }}"
    )
    trust = ssl.create_default_context(cafile=folder / "brp.pem")
    trust.check_hostname = False

    def get(path, headers=None):
        web = HTTPSConnection("127.0.0.1", port, context=trust, timeout=PATIENCE_SECONDS)
        web.request("GET", path, headers={"Host": HOST} | (headers or {}))
        with web.getresponse() as answer:
            return answer.status, answer.read().decode()

    command = [needs_program("nginx"), "-e", folder / "error.log", "-c", folder / "nginx.conf"]
    with subprocess.Popen(command) as process:
        try:
            wait_for(lambda: process.poll() is not None or is_listening(port))
            assert process.poll() is None, (folder / "error.log").read_text()
            yield get
        finally:
            process.kill()


@pytest.fixture
def server(serve):
    settings = block("security.md", "ini", "BRP_SIGN_ON_HEADER").split()
    variables = dict(line.split("=") for line in settings)
    return serve("--no-worker", BRP_URL=f"https://{HOST}", **variables)


def logs(folder):
    return "".join(path.read_text() for path in folder.glob("*.log"))


def test_the_manuals_proxies_let_in_only_those_whom_they_should(server, admin, tmp_path_factory):
    token = {"Authorization": f"Token {create_token(COMMAND, admin)[1]}"}
    forged = {"X-Remote-User": "admin", "X_Remote_User": "admin"}
    plain, sign_on = tmp_path_factory.mktemp("nginx"), tmp_path_factory.mktemp("nginx")

    with nginx(plain, block("operations.md", "nginx", "server {"), server.url) as get:
        assert get("/login/")[0] == get("/api/v1/me/", token)[0] == 200
        assert get("/people/", basic("admin", "wrong") | forged)[0] == 302

    with nginx(sign_on, block("security.md", "nginx", "server {"), server.url) as get:
        assert get("/people/", basic("admin", "right"))[0] == 200
        for guess in ({}, basic("admin", "wrong"), basic("admin", ""), forged, token):
            assert get("/people/?q=Zelda", guess)[0] == 401
        intruder = basic("admin", "wrong") | forged
        for path in ("/api/../people/", "/api/%2e%2e/people/", "//people/", "/healthz/../people/"):
            assert get(path, intruder)[0] == 401
        assert get("/people/../api/", intruder)[0] == 404
        assert get("/api/v1/me/", intruder)[0] == 401
        assert '"username":"admin"' in get("/api/v1/me/", token)[1]
        assert get("/healthz")[0] == 200
        assert "Basic" not in server.output

        server.kill_all()
        assert get("/classes/2027/?q=Zelda", basic("admin", "right"))[0] == 502
    assert "Zelda" not in logs(sign_on)


def test_the_plain_proxy_logs_no_search_when_the_server_is_down(tmp_path):
    nobody = f"http://unix:{tmp_path}/none:"
    with nginx(tmp_path, block("operations.md", "nginx", "server {"), nobody) as get:
        assert get("/classes/2027/?q=Zelda")[0] == 502
    assert "Zelda" not in logs(tmp_path)
