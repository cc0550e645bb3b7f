"""The `brp` command. Commands on files start without Django; the rest are Django's."""

import atexit
import gc
import os
import sys
import traceback
from collections.abc import Sequence

from scenarios.management import on_files

HELP = """\
usage: brp COMMAND [options]        brp COMMAND --help explains each

On files, with no database:
  solve          make a plan from a roster
  audit          check a plan against the rules
  suggest-rules  print tolerances that suit a roster
  sample         write a synthetic class to try these on

The portal:
  serve          run the web server and a worker (--demo loads synthetic classes)
  adduser        create a user with a role
  token          print a new API token for a user
  backup         save everything to one file
  restore        bring a backup back

Django's own commands work too: brp help lists them."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Python ends with status 1 on a crash, which to a script means "a rule is broken"."""
    try:
        return _dispatch(arguments)
    except SystemExit as ending:
        if not isinstance(ending.code, str):
            raise
        print(ending.code, file=sys.stderr)
        return on_files.Exit.BAD_INPUT
    except Exception as error:
        _report(error)
        return on_files.Exit.CRASHED


def _report(error: Exception) -> None:
    if "django.db" in sys.modules:
        from scenarios.operations.busy import BUSY, is_busy

        if is_busy(error):
            print(BUSY, file=sys.stderr)
            return
    traceback.print_exception(error)
    print("BRP failed. The lines above say where.", file=sys.stderr)


def _dispatch(arguments: Sequence[str] | None) -> int:
    command, *rest = (sys.argv[1:] if arguments is None else arguments) or ["--help"]
    if command in ("-h", "--help"):
        print(HELP)
    elif command == "--version":
        from importlib.metadata import version

        print(f"brp {version('brp')}")
    elif (name := command.replace("_", "-")) in on_files.COMMANDS:
        if arguments is None:
            _tune_for_a_short_life()
        return on_files.main(name, rest)
    else:
        os.environ.setdefault("DJANGO_SETTINGS_MODULE", "brp_site.settings")
        from django.core.management import execute_from_command_line

        execute_from_command_line(["brp", command, *rest])
    return 0


def _tune_for_a_short_life() -> None:
    """Hold off the garbage collector, whose passes over numba take longer than most solves."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its threads would only spin


if __name__ == "__main__":
    sys.exit(main())
