"""The exception and the warning, and how the toolkit's diagnostics become them."""

import os
import re
import sys
import warnings
from types import FrameType

# weft_status, message, source, line, column, offset or -1, rule, excerpt, and the column in that.
Diagnostic = tuple[int, bytes, bytes, int, int, int, bytes, bytes, int]

# By weft_status. The toolkit leaves that 0 for a mistake in what it was asked.
_STATUSES = (
    "argument argument syntax malformed invalid unsupported limit memory io budget cancelled"
).split()
_COMPILER_ERROR = re.compile(r"(.+?)[:(](\d+)[:,](\d+)[-\d)]*: (?:(?:fatal )?error|E\d)")


class Error(Exception):
    """A fault, and its place. `str` gives both, as the command prints them.

    Attributes:
        message: The cause alone.
        status: The kind of fault, such as "argument", "syntax", "unsupported" or "io".
        path: The file or binding at fault, or None.
        line, column: The place in text, from 1, or None.
        offset: The place in a binary file, in bytes, or None.
        rule: The name of the broken rule in the manual, such as "S9", or None.
    """

    status: str = "argument"
    path: str | None = None
    line: int | None = None
    column: int | None = None
    offset: int | None = None
    rule: str | None = None

    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.message = message


class BadValueError(Error, ValueError):
    """A wrong shape or number, which NumPy's users may catch as they are used to."""


class BadTypeError(Error, TypeError):
    """The same for a wrong type or dtype."""


class Warning(UserWarning):
    """Something that is legal, but may not be what was meant, such as a binding that is unused."""


def warn(text: str) -> None:
    """Warns at the line of the user's code that called the package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(text, Warning, stacklevel=level)


def _text(data: bytes) -> str:
    return data.decode(errors="replace")


def _error_of(diagnostic: Diagnostic) -> Error:
    status, message, source, line, column, offset, rule, excerpt, excerpt_column = diagnostic
    error = Error(_text(message))
    error.status = _STATUSES[status] if status < len(_STATUSES) else "internal"
    error.path = os.fsdecode(source) or None
    error.line, error.column = line or None, column or None
    error.offset = offset if offset >= 0 else None
    error.rule = _text(rule) or None

    place = ":".join(str(part) for part in (_text(source), line, column) if part)
    if not line and offset >= 0:
        place += f": at byte {offset}" if place else f"at byte {offset}"
    text = f"{place}: {error.message}" if place else error.message
    if rule:
        text += f" [{error.rule}]"
    if error.status == "budget":
        text += "; weft.configure(step_budget=N) raises the budget"
    if error.status == "memory" and "limit" in error.message:
        text += "; weft.configure(memory_limit=N) raises the limit"
    if excerpt:
        indent = len(_text(excerpt[:max(excerpt_column - 1, 0)]))
        text += f"\n    {_text(excerpt)}\n    {'^':>{indent + 1}}"
    error.args = (text,)
    return error


def report(reports: list[Diagnostic | bytes] | None, failure: Diagnostic | None) -> None:
    """The extension calls this after work that failed or had something to say."""
    compiler_lines = [_text(line) for line in reports or () if isinstance(line, bytes)]
    for warning in reports or ():
        if not isinstance(warning, bytes):
            warn(str(_error_of(warning)))
    if failure is None:
        if compiler_lines:
            warn("\n".join(compiler_lines))
        return
    error = _error_of(failure)
    error.args = ("\n".join([str(error), *compiler_lines]),)
    if found := next(filter(None, map(_COMPILER_ERROR.match, compiler_lines)), None):
        error.status = "syntax"
        error.path, error.line, error.column = found[1], int(found[2]), int(found[3])
    raise error
