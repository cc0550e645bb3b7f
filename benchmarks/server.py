"""A real `brp serve` on loopback, and users who reach it only over HTTP."""

import json
import os
import re
import secrets
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

from benchmarks.command import BRP
from scenarios.files.rule_tables import table_of
from scenarios.synthetic import SyntheticClass, class_files, paper_rules


@dataclass(frozen=True)
class Server:
    url: str
    environment: dict[str, str]

    def brp(self, *arguments: str, given: str = "") -> str:
        command = [*BRP, *arguments]
        return subprocess.check_output(command, env=self.environment, input=given, text=True)


@contextmanager
def serving(database_url: str | None = None) -> Iterator[Server]:
    with tempfile.TemporaryDirectory() as folder:
        environment = {
            k: v for k, v in os.environ.items() if not k.startswith(("BRP_", "DATABASE_"))
        }
        environment |= {"BRP_DATA_DIR": folder} | (
            {"DATABASE_URL": database_url} if database_url else {}
        )
        command = [*BRP, "serve", "--port", "0"]
        with subprocess.Popen(
            command, env=environment, stdout=subprocess.PIPE, text=True
        ) as process:
            try:
                urls = (re.search(r"http://[^/\s]+", line) for line in process.stdout or ())
                yield Server(next(url[0] for url in urls if url), environment)
            finally:
                process.terminate()
                process.wait()


class Visitor:
    """An admin of the portal, signed in to its pages and holding a token for its API."""

    def __init__(self, server: Server, name: str) -> None:
        self.url, self.name, self.password = server.url, name, secrets.token_urlsafe()
        server.brp("adduser", name, "--role", "admin", "--password-stdin", given=self.password)
        self._token = server.brp("token", name).strip()
        self._opener = build_opener(ProxyHandler({}), HTTPCookieProcessor())
        csrf = re.findall(r'name="csrfmiddlewaretoken" value="(\w+)"', self.get("/login/").decode())
        form = {"username": name, "password": self.password, "csrfmiddlewaretoken": csrf[0]}
        self._opener.open(self.url + "/login/", urlencode(form).encode()).close()

    def get(self, path: str) -> bytes:
        request = Request(self.url + path, headers={"Authorization": f"Token {self._token}"})
        with self._opener.open(request) as response:
            if response.url.startswith(f"{self.url}/login/?"):
                raise PermissionError(f"{path} asked {self.name} to sign in")
            return response.read()

    def call(self, method: str, path: str, body: Any, headers: dict[str, str]) -> Any:
        """The open response."""
        data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        usual = {"Authorization": f"Token {self._token}", "Content-Type": "application/json"}
        request = Request(f"{self.url}/api/v1/{path}", data, usual | headers, method=method)
        return self._opener.open(request)

    def api(self, method: str, path: str, body: Any = None, **headers: str) -> Any:
        named = {name.replace("_", "-").title(): value for name, value in headers.items()}
        with self.call(method, path, body, named) as response:
            return json.load(response)

    def upload(self, files: dict[str, bytes]) -> None:
        boundary = secrets.token_hex()
        head = '--{0}\r\nContent-Disposition: form-data; name="{1}"; filename="{1}.csv"\r\n\r\n'
        parts = [
            head.format(boundary, name).encode() + data + b"\r\n" for name, data in files.items()
        ]
        body = b"".join(parts) + f"--{boundary}--\r\n".encode()
        self.api("POST", "imports/", body, content_type=f"multipart/form-data; boundary={boundary}")

    def add_class(self, made: SyntheticClass) -> int:
        """Import the class, and return a new scenario for it with rules like the paper's."""
        files = class_files(made)
        self.upload({"roster": files["roster.csv"], "pairs": files["pairs.csv"]})
        rules = [table_of(entry) for entry in paper_rules(made).entries]
        scenario = {"name": "Benchmark", "class_year": made.year, "goal": "pairs", "rules": rules}
        return self.api("POST", "scenarios/", scenario)["id"]

    def solve(self, scenario: int, seed: int = 0) -> int:
        """The new plan."""
        run = self.api("POST", f"scenarios/{scenario}/runs/", {"seed": seed})
        while run["state"] in ("queued", "running"):
            time.sleep(0.05)
            run = self.api("GET", f"runs/{run['id']}/")
        return int(run["plan"])
