"""Errors and warnings."""

from __future__ import annotations

import inspect
import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ._explanations import Proof

if TYPE_CHECKING:
    from ._outcomes import Outcome


@dataclass(frozen=True)
class Place:
    """A range of a text. Lines and columns count from 1, and the end is just after the range."""

    file: str | None
    """The name of the file, or `None` for text that was passed as a string."""
    line: int
    column: int
    end_line: int
    end_column: int


class Error(Exception):
    """A statement failed, and changed nothing. `str` gives the report that the REPL shows.

    Attributes:
        code: The kind of error, such as `syntax`, `access-path` or `contradiction`.
        message: What went wrong, in one line.
        place: The text that is at fault. After `tell_all`, its line is the number of the row.
        help: The ways forward.
        notes: Background, such as the told facts beneath a contradiction.
        proof: For a contradiction, how both sides follow.
        outcomes: After `run`, the outcomes of the earlier statements, which stand.
    """

    __module__ = "meno"

    def __init__(
        self,
        text: str,
        code: str,
        message: str,
        place: Place | None = None,
        help: tuple[str, ...] = (),
        notes: tuple[str, ...] = (),
        proof: Proof | None = None,
        html: str | None = None,
    ) -> None:
        super().__init__(text)
        self.code = code
        self.message = message
        self.place = place
        self.help = help
        self.notes = notes
        self.proof = proof
        self.outcomes: list[Outcome] = []
        self._html = html

    def __reduce__(self) -> tuple[object, ...]:
        # An error must be able to leave a worker process, though its outcomes cannot.
        state = {**vars(self), "outcomes": []}
        return type(self), (str(self), self.code, self.message), state

    def _repr_html_(self) -> str | None:
        return self._html


class MenoWarning(UserWarning):
    """A statement ran, but may not say what was meant.

    Attributes:
        message: What is doubtful, in one line.
        place: The text that is in doubt.
        help: The ways forward.
    """

    __module__ = "meno"

    def __init__(
        self, text: str, message: str = "", place: Place | None = None, help: tuple[str, ...] = ()
    ) -> None:
        super().__init__(text)
        self.message = message
        self.place = place
        self.help = help


def warn(warning: MenoWarning) -> None:
    """Issue a warning at the nearest line that is outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)
