"""Log lines without personal data.

A path, a query string or an exception's text can hold a student's name, and libraries put all
three in their messages. So only our own messages are printed; of the rest, where they came from.
"""

import logging

from scenarios.worker.tracebacks import describe_exception

OUR_LOGGERS = ("brp_site", "scenarios")
HINTS = {
    "django.security.DisallowedHost": "Unknown host name: set BRP_URL or BRP_ALLOWED_HOSTS.",
    "django.security.csrf": "The form's token or origin was refused: is BRP_URL right?",
}


class ImpersonalFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        time = self.formatTime(record, "%Y-%m-%d %H:%M:%S")
        line = f"{time} {record.levelname} {record.name}: {_message(record)}"
        error = record.exc_info[1] if record.exc_info else None
        return (
            f"{line}\n{describe_exception(error)}" if error and record.name not in HINTS else line
        )


def _message(record: logging.LogRecord) -> str:
    if record.name.partition(".")[0] in OUR_LOGGERS:
        return record.getMessage()
    if record.name in HINTS:
        return HINTS[record.name]
    if status := getattr(record, "status_code", None):
        match = getattr(getattr(record, "request", None), "resolver_match", None)
        return f"{status} for {'/' + match.route.rstrip('$') if match else 'an unknown path'}"
    return f"reported by {record.funcName} at {record.filename}:{record.lineno}"
