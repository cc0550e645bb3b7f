"""A finished run's verdict as every reader may see it, for lists, history and the admin."""

from scenarios.files.verdicts import UPLOADED, RunVerdict, run_verdict
from scenarios.queries.redaction import redact_result
from solver import Options, Result


def open_verdict(result: Result | None, options: Options) -> RunVerdict:
    """An uploaded plan has no result."""
    return run_verdict(redact_result(result), options) if result else UPLOADED
