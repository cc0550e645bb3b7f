"""Child processes that cannot outlive their parent, however it ends.

The parent holds the child's standard input open. When that closes, the child ends itself and
everything that it has started.
"""

import os
import signal
import subprocess
import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import BinaryIO, NoReturn

import psutil


def start_module(
    module: str, environment: Mapping[str, str], *, answers: bool = False
) -> "subprocess.Popen[bytes]":
    """Start a Python module in its own process group, so that Ctrl-C reaches only the parent."""
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE if answers else None,
        # With -P, it imports what the parent does, whatever is in the current folder.
        env={**os.environ, **environment, "PYTHONPATH": os.pathsep.join(sys.path)},
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def end_process(process: "subprocess.Popen[bytes]") -> None:
    """Kill the process and its descendants. It may have died already."""
    if sys.platform != "win32" or process.poll() is None:  # Windows has only the live tree
        _kill_family(process.pid)
    process.wait()
    with suppress(OSError):
        if process.stdin:
            process.stdin.close()


def end_own_family() -> NoReturn:
    _kill_family(os.getpid())
    os._exit(1)


def take_stream(descriptor: int) -> BinaryIO:
    """Take over stdin (0) or stdout (1). Libraries that use it then get the null device."""
    private = os.dup(descriptor)
    null = os.open(os.devnull, os.O_RDWR)
    os.dup2(null, descriptor)
    os.close(null)
    return os.fdopen(private, "wb") if descriptor else os.fdopen(private, "rb")


def _kill_family(leader: int) -> None:
    if sys.platform == "win32":
        with suppress(psutil.Error):
            head = psutil.Process(leader)
            for member in (*head.children(recursive=True), head):
                with suppress(psutil.Error):
                    member.kill()
    else:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(leader, signal.SIGKILL)
