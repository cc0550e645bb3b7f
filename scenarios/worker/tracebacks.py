"""Describes an exception without its text, which may quote personal data."""

import traceback


def describe_exception(error: BaseException) -> str:
    """The traceback and the type, for the error and for each that led to it."""
    chain: list[BaseException] = []
    link: BaseException | None = error
    while link is not None and link not in chain:
        chain.append(link)
        link = link.__cause__ or link.__context__
    return "\n".join(map(_frames_and_type, reversed(chain)))


def _frames_and_type(error: BaseException) -> str:
    codes = (getattr(error, name, None) for name in ("sqlite_errorname", "sqlstate", "errno"))
    kind = type(error).__name__ + "".join(f" ({code})" for code in codes if code)
    return "".join(traceback.format_tb(error.__traceback__)) + kind
