"""What statements and questions return."""

import enum
import json
from functools import cached_property
from typing import Any, final

from . import _native
from ._explanations import Fact, Grid, Proof, Solution
from ._problems import Error


class Truth(enum.Enum):
    """The answer to a question without variables. Only `YES` is true."""

    YES = "yes"
    NO = "no"
    UNKNOWN = "unknown"

    def __bool__(self) -> bool:
        return self is YES

    def __str__(self) -> str:
        return self.value

    def __repr__(self) -> str:
        return f"Truth.{self.name}"


YES, NO, UNKNOWN = Truth


@final
class Answers(list[dict[str, Any]]):
    """The answers to a question with variables: a list with a dict of values for each."""

    __slots__ = ("_outcome",)
    _outcome: _native.Outcome

    @property
    def variables(self) -> list[str]:
        """The keys of each row, which are known even if there is no row."""
        return self._outcome.variables()

    def __reduce__(self) -> tuple[object, ...]:
        return list, (list(self),)

    def _repr_html_(self) -> str | None:
        # Once the list has been changed, the outcome's table would misrepresent it.
        is_as_found = hasattr(self, "_outcome") and self == self._outcome.answers()
        return self._outcome.html() if is_as_found else None


@final
class Outcome:
    """The result of a statement. `str` gives it as the REPL shows it.

    Each property is `None` or empty unless the outcome is of a kind that has it.
    """

    def __init__(self, native: _native.Outcome) -> None:
        self._native = native

    @cached_property
    def kind(self) -> str:
        """The `type` of its JSON, such as `done`, `truth`, `answers`, `proof` or `refuted`."""
        return str(self.to_dict()["type"])

    @property
    def truth(self) -> Truth | None:
        """The answer to an `ask` or a `decide` without variables."""
        return self._native.truth()

    @cached_property
    def answers(self) -> Answers | None:
        """The answers to an `ask` or a `decide` with variables."""
        return self._native.answers()

    @cached_property
    def proof(self) -> Proof | None:
        """The proof from a `why`, a refutation or a contradiction."""
        return self._native.proof()

    @property
    def learned(self) -> Fact | None:
        """The opposite of a supposition that was refuted."""
        return self._native.learned()

    @cached_property
    def solution(self) -> Solution | None:
        """The worked solution from a `solution`."""
        return self._native.solution()

    @cached_property
    def grids(self) -> tuple[Grid, ...]:
        """The grids of a `grid`, a `solve` or a `solution`."""
        return self._native.grids()

    def to_dict(self) -> dict[str, Any]:
        """Return the object that `meno --format json` prints, without its `statement`."""
        found: dict[str, Any] = json.loads(self._native.json())
        return found

    def __repr__(self) -> str:
        return self._native.text()

    def _repr_html_(self) -> str:
        return self._native.html()


def other_answer(native: _native.Outcome) -> Outcome:
    """Handle the outcome of a question that has neither a truth nor answers."""
    outcome = Outcome(native)
    if outcome.kind == "contradiction":
        # If it were returned, a test of the answer would take it for a yes.
        text = str(outcome)
        headline = text.partition("\n")[0]
        raise Error(text, outcome.kind, headline, proof=outcome.proof, html=native.html())
    return outcome
