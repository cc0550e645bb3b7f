"""Reads and writes the files that a command names. Nothing is ever half written."""

import os
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from scenarios.files.limits import MAX_FILE_BYTES
from solver.errors import InputError


def read(name: str) -> bytes:
    """The file's bytes, up to one past the size limit, so that a larger file is refused."""
    try:
        with Path(name).open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror}. Check the path.") from None


def check_outputs(outputs: Iterable[str | None], inputs: Iterable[str | None]) -> None:
    """Raise if an output cannot be written, before any time is spent on solving."""
    taken = [Path(name) for name in inputs if name]
    for name in filter(None, outputs):
        path = Path(name)
        with _writing(name):
            if path.is_dir():
                raise InputError(f"Cannot write {name}: it is a folder. Give a file name.")
            if _is_device(path):
                continue
            if any(_same(path, other) for other in taken):
                raise InputError(f"{name} is already used by this command. Choose another name.")
            if path.exists():
                path.open("ab").close()
            with _draft_of(path.resolve()) as draft:
                draft.touch()
        taken.append(path)


@contextmanager
def replacing(name: str) -> Iterator[Path]:
    """A path to write to, which takes the file's place only if the block succeeds."""
    with _writing(name):
        if _is_device(Path(name)):
            yield Path(name)
            return
        path = Path(name).resolve()
        with _draft_of(path) as draft:
            draft.touch()
            if path.exists():
                shutil.copymode(path, draft)
            yield draft
            with draft.open("ab") as file:
                os.fsync(file.fileno())
            draft.replace(path)


def write(name: str | None, data: bytes) -> None:
    """Without a name, the bytes go to standard output."""
    if name:
        with replacing(name) as path:
            path.write_bytes(data)
        return
    with _writing("to standard output"):
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()


@contextmanager
def _writing(name: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        remedy = "Check the folder, and close the file if it is open."
        raise InputError(f"Cannot write {name}: {error.strerror}. {remedy}") from None


@contextmanager
def _draft_of(path: Path) -> Iterator[Path]:
    draft = path.with_name(f".brp-{secrets.token_hex(4)}{path.suffix}")
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


def _is_device(path: Path) -> bool:
    return path.exists() and not path.is_file()


def _same(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.samefile(other)
    return one.resolve() == other.resolve()
