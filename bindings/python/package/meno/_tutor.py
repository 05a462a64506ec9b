"""The tutor, which leads a student through a puzzle."""

import re
from dataclasses import dataclass
from typing import final

from . import _native
from ._explanations import Grid


@dataclass(frozen=True)
class Move:
    """What the tutor says to a student's line."""

    kind: str
    """`accepted`, `needs_reason`, `wrong`, `too_early`, `hint`, `shown`, `undone`, `information`,
    `unclear`, `finished` or `failed`. Unlike the text, it is the same in every release."""
    text: str

    def __str__(self) -> str:
        return self.text


@final
class Tutor:
    """The dialogue of `meno tutor`, on the puzzle that a text sets, such as `use bank.`."""

    def __init__(self, puzzle: str) -> None:
        self._native = _native.Tutor(puzzle)

    @property
    def opening(self) -> str:
        """The puzzle and its clues."""
        return self._native.opening()

    @property
    def question(self) -> str | None:
        """The question that awaits a reply, or `None` once the lesson is over."""
        return self._native.question()

    @property
    def grids(self) -> tuple[Grid, ...]:
        """What the student has found so far."""
        return self._native.grids()

    @property
    def summary(self) -> str:
        """How the student has done so far."""
        return self._native.summary()

    def reply(self, line: str) -> Move:
        """Take a line from the student, and return the tutor's move."""
        kind, text = self._native.reply(line)
        return Move(re.sub(r"\B(?=[A-Z])", "_", kind).lower(), text)
