"""The questions that `askable` slots put, and the replies to them."""

from collections.abc import Callable
from dataclasses import dataclass, field

from ._outcomes import NO, UNKNOWN, YES, Truth
from ._values import Value


@dataclass(frozen=True)
class Question:
    """A fact that only the user can give. `str` puts the question as the REPL does."""

    slot: str
    arguments: tuple[Value | None, ...]
    """The frame and its values, with `None` for each one that is wanted."""
    literal: str
    """The literal, with `_` for each value that is wanted."""
    phrase: str | None
    """The literal in the words of its `phrase`, with `___` for each value that is wanted."""
    choices: tuple[Value, ...] | None
    """The members from which the wanted value must be chosen, if its range is closed."""
    takes_many: bool
    """Whether one reply may give several facts."""
    reasons: tuple[str, ...]
    """The rules that need the reply, nearest first."""
    complaint: str | None
    """What was wrong with the previous reply, if the question is being put again."""
    _text: str = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self._text


@dataclass(frozen=True)
class Typed:
    """A reply that a person has typed, which is read as at the REPL's prompt."""

    line: str


class Replier:
    """Gives the native module the replies of a callback, which may be changed or be absent."""

    def __init__(self) -> None:
        self.callback: Callable[[Question], object] | None = None

    def __call__(self, question: Question) -> bool | str | tuple[object, ...] | None:
        """Return a truth, a typed line, a tuple of values, or `None` for unknown."""
        reply = self.callback(question) if self.callback else None
        if reply is None or isinstance(reply, bool):
            return reply
        if isinstance(reply, Truth):
            return {YES: True, NO: False, UNKNOWN: None}[reply]
        if isinstance(reply, Typed):
            return reply.line
        if isinstance(reply, list | tuple):
            wanted = question.arguments.count(None)
            if any(isinstance(row, list | tuple) and len(row) != wanted for row in reply):
                raise ValueError(f"each row of a reply to {question.literal} has {wanted} values")
            rows = (row if isinstance(row, list | tuple) else [row] for row in reply)
            return tuple(value for row in rows for value in row) or False
        # A comparison of NumPy's numbers gives a truth value that is not a `bool`.
        if getattr(reply, "dtype", None) == "bool":
            return bool(reply)
        return (reply,)
