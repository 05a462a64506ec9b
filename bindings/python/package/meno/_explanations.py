"""Facts, proofs, worked solutions and grids, as plain data."""

from dataclasses import dataclass, field
from itertools import product

from ._values import Value


class _Rendered:
    """Shows the text or the HTML that meno made. A subclass declares both as its last fields."""

    _text: str
    _html: str

    def __str__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return self._html


@dataclass(frozen=True)
class Fact:
    """A literal without variables. `str` writes it as meno reads it."""

    slot: str
    arguments: tuple[Value | None, ...]
    """The frame, and then its values."""
    negated: bool
    phrase: str | None = field(compare=False)
    """The fact in the words of its slot's `phrase`, if that has one."""
    _text: str = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self._text


@dataclass(frozen=True)
class ProofStep:
    """One step of a proof. With neither a fact nor a remark, it is a contradiction."""

    fact: Fact | None
    reason: str
    """Why it holds, such as `told`, `replied`, `supposed`, `rule`, `default` or `refuted`."""
    premises: tuple[int, ...]
    """The positions of its premises among the steps of the proof."""
    label: str | None
    """The label of the told fact, the rule, the default or the clue."""
    rule: str | None
    """The text of the rule, the default or the clue, or the words that name a declaration."""
    remark: str | None
    """What it says, if its reason is `absent`, `aggregate` or `described`."""


@dataclass(frozen=True)
class Proof(_Rendered):
    """How a fact follows. `str` gives it as the REPL shows it."""

    steps: tuple[ProofStep, ...]
    """Premises come before the steps that use them, and the last step is what is proved."""
    notes: tuple[str, ...]
    """Sentences on the defaults and the unanswered questions that bear on the conclusion."""
    _text: str = field(repr=False, compare=False)
    _html: str = field(repr=False, compare=False)


@dataclass(frozen=True)
class WorkedStep:
    """One step of a worked solution."""

    question: str
    """A question that leads to the first conclusion, without giving it away."""
    clues: tuple[tuple[int, str], ...]
    """The number of each clue that it needs, with the clue's label or else its text."""
    uses: tuple[Fact, ...]
    concludes: tuple[Fact, ...]


@dataclass(frozen=True)
class Solution(_Rendered):
    """A puzzle, solved in steps that a person can follow. `str` gives it as the REPL shows it."""

    given: tuple[Fact, ...]
    """The cells that are known before the first step."""
    steps: tuple[WorkedStep, ...]
    _text: str = field(repr=False, compare=False)
    _html: str = field(repr=False, compare=False)


@dataclass(frozen=True)
class Grid(_Rendered):
    """What is known of a puzzle slot. `str` draws it as the REPL does."""

    slot: str
    sets: tuple[tuple[Value, tuple[Value, ...]], ...]
    """The set of each argument, with its members."""
    cells: dict[tuple[Value, ...], bool | None]
    """Whether the slot holds of each tuple of members, or `None` where that is not known."""
    _text: str = field(repr=False, compare=False)
    _html: str = field(repr=False, compare=False)


def grid(
    slot: str,
    sets: list[tuple[Value, tuple[Value, ...]]],
    cells: list[bool | None],
    text: str,
    html: str,
) -> Grid:
    """Build a grid from cells in which the last argument changes fastest."""
    keys = product(*(members for _, members in sets))
    return Grid(slot, tuple(sets), dict(zip(keys, cells, strict=True)), text, html)
