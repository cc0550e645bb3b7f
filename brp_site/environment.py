"""Reads the settings' values from the environment and the data folder."""

import os
import secrets
import sys
import tempfile
from contextlib import suppress
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path
from urllib.parse import SplitResult, urlsplit
from zoneinfo import ZoneInfo

import dj_database_url

_PARENT = Path(__file__).resolve().parents[1]
# Only a wheel has the templates inside the package.
CHECKOUT = None if (_PARENT / "brp_site" / "templates").exists() else _PARENT
OWNER_ONLY = 0o600


class BadSetting(SystemExit):
    """Ends any command with its message, where Django would bury it in a traceback."""


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def words(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def whole_number(name: str, default: int) -> int:
    value = text(name, str(default))
    if not (value.isdecimal() and 1 <= int(value) <= 1_000_000):
        raise BadSetting(f'{name} is "{value}". Give a whole number from 1, such as {default}.')
    return int(value)


def busy_seconds() -> int:
    return whole_number("BRP_BUSY_SECONDS", 15)


def start_method() -> str:
    """On macOS, PostgreSQL's client library crashes in a process that was forked."""
    method = text("BRP_START_METHOD", "fork" if sys.platform == "linux" else "spawn")
    if method not in ("fork", "spawn"):
        raise BadSetting(f'BRP_START_METHOD is "{method}". Give fork or spawn.')
    return method


def switch(name: str) -> bool:
    value = text(name, "no").casefold()
    if value not in ("yes", "true", "on", "1", "no", "false", "off", "0"):
        raise BadSetting(f'{name} is "{text(name)}". Give yes or no.')
    return value in ("yes", "true", "on", "1")


def networks(name: str) -> list[IPv4Network | IPv6Network]:
    try:
        return [ip_network(word, strict=False) for word in words(name)]
    except ValueError:
        raise BadSetting(f"{name} takes addresses such as 127.0.0.1 or 10.0.0.0/24.") from None


def time_zone() -> str:
    name = text("BRP_TIME_ZONE", "UTC")
    try:
        return ZoneInfo(name).key
    except (KeyError, OSError, ValueError):
        raise BadSetting(f'BRP_TIME_ZONE is "{name}". Give one like America/New_York.') from None


def public_url() -> SplitResult:
    url = urlsplit(text("BRP_URL").rstrip("/"))
    if url.geturl() and (url.scheme not in ("http", "https") or not url.hostname or url.path):
        raise BadSetting("BRP_URL takes an address with no path, such as https://brp.example.org.")
    return url


def as_in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def data_folder() -> Path:
    """It never depends on the current folder, so every command finds the same database."""
    default = CHECKOUT / "data" if CHECKOUT else "~/.brp"
    folder = Path(text("BRP_DATA_DIR") or default).expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise _unusable(folder, error) from None
    return folder


def stored_secret(path: Path) -> str:
    """Made on first use. Commands that start together all get the same, whole key."""
    try:
        if not path.exists():
            _create_secret(path)
        secret = path.read_text().strip()
    except OSError as error:
        raise _unusable(path, error) from None
    if not secret:
        raise BadSetting(f"{path} is empty. Delete it, and a new key will be made.")
    return secret


def database(default_file: Path) -> dj_database_url.DBConfig:
    config: dj_database_url.DBConfig = {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": str(default_file),
    }
    if url := text("DATABASE_URL"):
        try:
            config = dj_database_url.parse(url)
        except ValueError:
            config = {"ENGINE": ""}
    if config["ENGINE"].endswith("sqlite3"):
        _create_private(Path(config["NAME"]))
        # A transaction that reads and then writes would fail at once on a busy database.
        config["OPTIONS"] = {
            "transaction_mode": "IMMEDIATE",
            "timeout": busy_seconds(),
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        }
    elif config["ENGINE"].endswith("postgresql"):
        config["OPTIONS"] = {"connect_timeout": 10, **(config.get("OPTIONS") or {})}
    else:
        raise BadSetting(
            "DATABASE_URL takes postgres://USER:PASSWORD@HOST:PORT/NAME, "
            "with any punctuation in the password percent-encoded."
        )
    # django-q would otherwise connect anew at each poll.
    config["CONN_MAX_AGE"], config["CONN_HEALTH_CHECKS"] = 600, True
    return config


def _create_secret(path: Path) -> None:
    handle, draft = tempfile.mkstemp(dir=path.parent)
    with os.fdopen(handle, "w") as file:
        file.write(secrets.token_urlsafe(50))
    try:
        os.link(draft, path)  # fails if another command got there first
    except OSError:
        if not path.exists():  # a file system without links
            Path(draft).replace(path)
    Path(draft).unlink(missing_ok=True)


def _create_private(path: Path) -> None:
    """Create a file that only its owner can read. SQLite's journals inherit its permissions."""
    if path.name == ":memory:":
        return
    try:
        with suppress(FileExistsError):
            path.touch(OWNER_ONLY, exist_ok=False)
    except OSError as error:
        raise _unusable(path, error) from None


def _unusable(path: Path, error: OSError) -> BadSetting:
    return BadSetting(
        f"Cannot use {path}: {error.strerror}. Set BRP_DATA_DIR to a folder of your own."
    )
