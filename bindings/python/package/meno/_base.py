"""The knowledge base, and its prepared questions."""

import inspect
import weakref
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache, partial
from typing import Any, NamedTuple, NoReturn, TypeVar, final, overload

from . import _native, _tables
from ._files import Files, Host
from ._outcomes import Answers, Outcome
from ._questions import Question, Replier

_Function = TypeVar("_Function", bound=Callable[..., object])
_Callback = TypeVar("_Callback", bound=Callable[[Question], object] | None)

_statement = lru_cache(maxsize=256)(_native.Statement)


class Completion(NamedTuple):
    """The texts that could replace the word before the cursor."""

    start: int
    """The index of the character at which that word starts."""
    candidates: list[str]


class KnowledgeBase:
    """Facts, rules and declarations.

    A statement that fails raises `Error` and changes nothing. So does one that is ended by Ctrl-C
    or by an exception in a callback, which come out as themselves. Threads take turns with a base.

    Args:
        files: The only files that statements may name: a mapping from paths to contents, to which
            `save` adds bytes, or a `Files`. By default they are the operating system's.
    """

    def __init__(self, *, files: Mapping[str, str | bytes] | Files | None = None) -> None:
        # The native base gets weak proxies, so that a cycle through a callback can be collected.
        self._host = None if files is None else Host(files)
        self._functions: list[object] = []
        self._replier = Replier()
        self._native = _native.Base(self._host and weakref.proxy(self._host))

    def run(self, text: str, /, **parameters: object) -> list[Outcome]:
        """Run statements, and return their outcomes. The last full stop may be left off.

        It stops at the first that fails, and those before it stand. With parameters, the text is
        one `ask`, `why`, `whynot`, `whatif`, `suppose`, `assume`, `tell`, `now` or `retract`.
        """
        if parameters:
            return [self._execute(text, parameters)]
        natives, error = self._native.run(text)
        outcomes = [Outcome(native) for native in natives]
        if error is None:
            return outcomes
        error.outcomes = outcomes
        try:
            raise error
        finally:
            # The traceback holds this frame, so the variable would make a cycle.
            del error

    # A plain union with `Truth` would make every caller narrow the result before using it.
    def ask(self, question: str, /, **parameters: object) -> Answers | Any:
        """Ask a question, in which each keyword gives the value of the variable of its name.

        Returns:
            `Answers` if variables are left, and otherwise a `Truth`.
        """
        statement = _statement(f"ask {question}", tuple(parameters))
        return self._native.answer(statement, tuple(parameters.values()))

    def prepare(self, question: str, /, *parameters: str) -> "Prepared":
        """Read a question once, and return a function from the named variables to its answer."""
        return Prepared(self, question, parameters)

    def why(self, fact: str, /, **parameters: object) -> Outcome:
        """Explain a fact. The outcome's `proof` is `None` if the fact is not known."""
        return self._execute(f"why {fact}", parameters)

    def whynot(self, fact: str, /, **parameters: object) -> Outcome:
        """Explain what keeps a fact from being known."""
        return self._execute(f"whynot {fact}", parameters)

    def tell(self, slot: str, /, *values: object, negated: bool = False) -> bool:
        """Tell a fact, or with `negated` its opposite, and return whether it is new."""
        _refuse_text(slot, values)
        return self._native.tell(slot, values, negated)

    def retract(self, slot: str, /, *values: object, negated: bool = False) -> int:
        """Take back told facts, and return how many went. `...` matches any value."""
        _refuse_text(slot, values)
        return self._native.retract(slot, values, negated)

    def tell_all(self, slot: str, rows: Iterable[object], *, negated: bool = False) -> int:
        """Tell a fact for each row, as one change, and return how many are new.

        The rows are a data frame, whose index is left out, or an iterable of sequences, of mappings
        with the same keys, or of lone values. A row with a missing value gives no fact.
        """
        return self._native.tell_all(slot, _tables.rows(rows), negated)

    def retract_all(self, slot: str, rows: Iterable[object], *, negated: bool = False) -> int:
        """Retract a fact for each row, as one change, and return how many went."""
        return self._native.retract_all(slot, _tables.rows(rows), negated)

    def tell_records(self, records: Iterable[object], *, by: str) -> int:
        """Tell `column(frame, cell)` for each cell, as one change, and return how many are new.

        The records are a data frame or mappings. As in `import ... by`, the frame is the cell in
        the column `by`, and a missing value gives no fact.
        """
        return self._native.tell_all(None, _tables.facts_by(records, by), False)

    @overload
    def function(self, code: _Function, /, *, name: str | None = None) -> _Function: ...
    @overload
    def function(self, /, *, name: str) -> Callable[[_Function], _Function]: ...
    def function(self, code: Any = None, /, *, name: str | None = None) -> Any:
        """Decorate a pure function, so that statements can call it as `@name(...)`.

        It gets a value for each parameter that has no default. It returns a value, or `None` if it
        has none for those arguments. A `TypeError` or an `AttributeError` says that an argument is
        of the wrong kind, which is an `arithmetic` error as for a built-in function.
        """
        define = partial(self._define, self._native.define, name)
        return define if code is None else define(code)

    @overload
    def test(self, code: _Function, /, *, name: str | None = None) -> _Function: ...
    @overload
    def test(self, /, *, name: str) -> Callable[[_Function], _Function]: ...
    def test(self, code: Any = None, /, *, name: str | None = None) -> Any:
        """Decorate a pure predicate, so that `@name(...)` is a step that holds if it is true."""
        define = partial(self._define, self._native.define_test, name)
        return define if code is None else define(code)

    def on_question(self, callback: _Callback, /) -> _Callback:
        """Have a function answer the questions of `askable` slots. It can be a decorator.

        The function takes a `Question`. It returns `True`, `False`, `None` for unknown, the value
        that is wanted, or a list if several are. A bool as a value goes in a list too. A reply
        that does not fit is asked for again.
        """
        self._native.on_question(weakref.proxy(self._replier))
        self._replier.callback = callback
        return callback

    def complete(self, typed: str, /) -> Completion:
        """Offer commands, slots, frames, variables, functions or files for the end of a text."""
        return Completion(*self._native.complete(typed))

    def set_limits(self, **limits: int) -> None:
        """Set limits by the names that `limit` has for them, as in `set_limits(time=5)`."""
        for name, value in limits.items():
            self._native.set_limit(name, value)

    def cancel(self) -> None:
        """Make the running statement, if there is one, fail with `limit`. Any thread may call."""
        self._native.cancel()

    def __reduce__(self) -> NoReturn:
        # Without this, `copy.copy` would give a second name for the same facts.
        raise TypeError("a KnowledgeBase cannot be copied or pickled; `save` it and `load` it")

    def _execute(self, text: str, parameters: dict[str, object]) -> Outcome:
        statement = _statement(text, tuple(parameters))
        return Outcome(self._native.execute(statement, tuple(parameters.values())))

    def _define(
        self, define: Callable[[str, int, Any], None], name: str | None, code: _Function
    ) -> _Function:
        if inspect.iscoroutinefunction(code):
            raise TypeError("a function for meno cannot be `async`")
        # Not every callable can be referred to weakly, but a partial can.
        held = partial(code)
        define(name or code.__name__, _arity(code), weakref.proxy(held))
        self._functions.append(held)
        return code


def _refuse_text(slot: str, values: tuple[object, ...]) -> None:
    if not values and "(" in slot and slot.rstrip(". ").endswith(")"):
        raise TypeError('pass the slot and its values apart, as in ("p", "a"); `run` takes text')


def _arity(code: Callable[..., object]) -> int:
    required = [it for it in inspect.signature(code).parameters.values() if it.default is it.empty]
    if any(it.kind in (it.VAR_POSITIONAL, it.KEYWORD_ONLY) for it in required):
        raise TypeError("a function for meno takes a fixed number of positional arguments")
    return sum(it.kind is not it.VAR_KEYWORD for it in required)


@final
class Prepared(_native.Question):
    """A question that `KnowledgeBase.prepare` has read.

    Call it with a value for each parameter, by position or by name. It returns what `ask` would.
    """

    _base: KnowledgeBase
    _parameters: tuple[str, ...]
    _question: str

    def __new__(cls, base: KnowledgeBase, question: str, parameters: tuple[str, ...]) -> "Prepared":
        """Read the question."""
        self = super().__new__(cls, base._native, _native.Statement(f"ask {question}", parameters))
        self._question = question
        self._parameters = tuple(name.removeprefix("?") for name in parameters)
        # The base owns the callbacks that the question may need.
        self._base = base
        return self

    def _in_order(
        self, values: tuple[object, ...], named: dict[str, object] | None
    ) -> tuple[object, ...]:
        named, rest = named or {}, self._parameters[len(values) :]
        if len(values) > len(self._parameters) or named.keys() != set(rest):
            raise TypeError(f"the question takes one value for each of {self._parameters}")
        return values + tuple(named[name] for name in rest)

    def __repr__(self) -> str:
        return f"<Prepared {self._question!r} with {self._parameters}>"
