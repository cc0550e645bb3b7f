"""Tries the `brp` that is installed beside this Python, as a new user would. Run it elsewhere."""

import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

BRP = str(Path(sys.executable).with_name("brp"))
FEWEST_PAIRS = 227
opener = build_opener(ProxyHandler({}))


def brp(*arguments):
    done = subprocess.run([BRP, *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def try_solve():
    brp("sample", "class")
    inputs = ["class/roster.csv", "--pairs", "class/pairs.csv", "--rules", "class/rules.toml"]
    result = json.loads(brp("solve", *inputs, "--goal", "pairs", "--out", "plan.xlsx", "--json"))
    assert (result["status"], result["pairs"]) == ("optimal", FEWEST_PAIRS), result


def try_pages(url):
    for path in ("/", "/admin/", "/api/v1/docs/", "/help/", "/help/glossary/"):
        page = opener.open(url + path).read().decode()
        files = re.findall(r'"(/static/[^"]+)"', page)
        assert files, f"{path} has no static files"
        for file in files:
            assert opener.open(url + file).read(), f"{file} is empty"


def try_a_run(url):
    token = brp("token", "demo").strip()

    def fetch(path, body=None):
        headers = {"Authorization": f"Token {token}", "Content-Type": "application/json"}
        return opener.open(Request(f"{url}/api/v1/{path}", body, headers))

    def call(path, body=None):
        return json.load(fetch(path, body))

    scenario = next(s for s in call("scenarios/")["results"] if s["class_year"] == 2023)
    run, deadline = call(f"scenarios/{scenario['id']}/runs/", b"{}"), time.monotonic() + 600
    while run["state"] in ("queued", "running") and time.monotonic() < deadline:
        time.sleep(0.2)
        run = call(f"runs/{run['id']}/")
    assert (run["state"], run["pairs"]) == ("done", FEWEST_PAIRS), run

    assert call(f"plans/{run['plan']}/audit/")["keeps_every_rule"]
    call(f"plans/{run['plan']}/publish/", b"{}")
    assert fetch("classes/2023/assignments/?format=xlsx").read(2) == b"PK"
    try:
        status = fetch("scenarios/", b" " * (11 << 20)).status
    except HTTPError as refusal:
        status = refusal.code
    assert status == 413, f"A body over the limit got {status}."


def try_serve():
    command = [BRP, "serve", "--demo", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            url = re.search(r"http://[^/]+", server.stdout.readline())[0]
            try_pages(url)
            try_a_run(url)
        finally:
            server.terminate()
            server.communicate()
    assert server.returncode == 0


if __name__ == "__main__":
    os.environ["BRP_DATA_DIR"] = "installed-data"
    try_solve()
    try_serve()
    print("The installed brp solves and serves.")
