"""The values of facts, and how other Python objects become them."""

from __future__ import annotations

import datetime
import decimal
import sys
from typing import Any, TypeAlias, final

from . import _native


@final
class Term:
    """A compound term: `Term("car", "red", 2001)` is `car(red, 2001)`."""

    # The text is kept in place of a tree, so that a deep term needs no recursion.
    __slots__ = ("_text",)
    __match_args__ = ("symbol", "arguments")
    _text: str

    def __init__(self, symbol: str, /, *arguments: object) -> None:
        text = _native.term_text(symbol, arguments)
        if text is None:
            raise ValueError(f"{symbol!r} with the arguments {arguments!r} is not a compound term")
        self._text = text

    @property
    def symbol(self) -> str:
        """The name before the brackets."""
        return _native.term_parts(self._text)[0]

    @property
    def arguments(self) -> tuple[Value, ...]:
        """The values between the brackets."""
        return _native.term_parts(self._text)[1]

    def __eq__(self, other: object) -> bool:
        return self._text == other._text if isinstance(other, Term) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._text)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<Term {self._text}>"


Value: TypeAlias = str | int | float | datetime.date | Term
"""What a frame is in Python. A missing value is `None`."""


def read_term(text: str) -> Term:
    """Wrap the text of a term that the engine has written."""
    term = Term.__new__(Term)
    term._text = text
    return term


def plain(value: Any) -> str | int | float | Term | None:
    """Reduce an object to one of the types that the native module reads."""
    if isinstance(value, Term):
        return value
    if isinstance(value, bool):
        # These are the names that `import` gives.
        return "true" if value else "false"
    if isinstance(value, int):
        return _whole(value)
    if isinstance(value, decimal.Decimal):
        return _decimal(value)
    # An object of these libraries can exist only if they have been imported.
    pandas, numpy = sys.modules.get("pandas"), sys.modules.get("numpy")
    if pandas and (value is pandas.NA or value is pandas.NaT):
        return None
    if isinstance(value, datetime.datetime):
        if value.time() != datetime.time() or getattr(value, "nanosecond", 0) != 0:
            raise _time_of_day(value)
        return value.date().isoformat()
    if isinstance(value, datetime.date):
        return value.isoformat()
    if numpy and isinstance(value, numpy.generic):
        return _numpy_scalar(value)
    raise _no_value(value)


def _whole(number: int | decimal.Decimal) -> int:
    if not -(2**63) <= number < 2**63:
        raise ValueError("a whole number must fit in 64 bits; pass a float, or a str for a name")
    return int(number)


def _decimal(number: decimal.Decimal) -> int | float | None:
    if number.is_nan():
        return None
    if number.is_finite() and number == number.to_integral_value():
        return _whole(number)
    if decimal.Decimal(repr(float(number))) != number:
        raise ValueError(f"{number!r} has more digits than a float keeps; round it first")
    return float(number)


def _numpy_scalar(scalar: Any) -> str | int | float | Term | None:
    match scalar.dtype.kind:
        case "b" | "i" | "u":
            return plain(scalar.item())
        case "f":
            return float(scalar)
        case "M":
            day = scalar.astype("datetime64[D]")
            if day.item() is None:
                return None
            if day != scalar:
                raise _time_of_day(scalar)
            return str(day)
    raise _no_value(scalar)


def _time_of_day(value: object) -> ValueError:
    return ValueError(f"{value!r} has a time of day; pass its date, or a str for a name")


def _no_value(value: object) -> TypeError:
    kind = type(value).__name__
    return TypeError(f"a value is a str, a number, a date or a Term, and not of type {kind}")
