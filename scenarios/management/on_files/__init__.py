"""The commands that work on files alone. Each module has `add_arguments` and `run`."""

import io
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from enum import IntEnum
from importlib import import_module
from types import ModuleType

COMMANDS = ("solve", "audit", "suggest-rules", "sample")


class Exit(IntEnum):
    OK = 0
    RULE_BROKEN = 1
    BAD_INPUT = 2
    IMPOSSIBLE = 3
    OUT_OF_TIME = 4
    CRASHED = 70
    INTERRUPTED = 130
    PIPE_CLOSED = 141


def load(name: str) -> ModuleType:
    return import_module(f"{__name__}.{name.replace('-', '_')}")


def main(name: str, arguments: Sequence[str]) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may lack a name's letters
    try:
        command = load(name)
        parser = ArgumentParser(prog=f"brp {name}", description=command.__doc__)
        command.add_arguments(parser)
        return run(name, parser.parse_args(arguments))
    except KeyboardInterrupt:
        print("\nInterrupted.", file=sys.stderr)
        return Exit.INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more on leaving, and would complain then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Exit.PIPE_CLOSED


def run(name: str, arguments: Namespace) -> int:
    from scenarios.files.errors import FileError
    from scenarios.files.fault_groups import fault_lines
    from solver.errors import InputError

    try:
        return load(name).run(arguments)
    except InputError as error:
        faults = error.faults if isinstance(error, FileError) else ()
        print(*(fault_lines(faults) if faults else [f"Error: {error}"]), sep="\n", file=sys.stderr)
        if len(faults) > 1:
            print(f"{len(faults):,} faults in all. Nothing was written.", file=sys.stderr)
        return Exit.BAD_INPUT
