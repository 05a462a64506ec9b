"""The `%%meno` cell of IPython and Jupyter."""

import sys
from typing import Any

from IPython.core.error import UsageError
from IPython.display import display

from . import _native
from ._base import KnowledgeBase
from ._outcomes import Outcome
from ._problems import Error, MenoWarning
from ._questions import Question, Typed


def register(shell: Any) -> None:
    """Add the cell to a shell."""

    def meno(line: str, cell: str) -> None:
        """Run the cell in the knowledge base `kb`, or in the one that is named after `%%meno`.

        The base is a Python variable, and is made if there is none of that name.
        """
        _run(_base_named(line.strip() or "kb", shell.user_ns), cell)

    shell.register_magic_function(meno, "cell")


def _base_named(name: str, variables: dict[str, object]) -> KnowledgeBase:
    if not name.isidentifier():
        raise UsageError("only the name of a variable may follow `%%meno`; start on the next line")
    if name not in variables:
        variables[name] = KnowledgeBase()
    base = variables[name]
    if not isinstance(base, KnowledgeBase):
        raise UsageError(f"`{name}` is not a KnowledgeBase; name another variable after `%%meno`")
    return base


def _run(base: KnowledgeBase, cell: str) -> None:
    callback = base._replier.callback
    base.on_question(callback or _ask_user)
    try:
        base._native.stream(cell, _show)
    except Error as error:
        # The cell must fail, so that later ones do not run, but Python's frames would be noise.
        vars(error)["_render_traceback_"] = str(error).splitlines
        raise
    finally:
        base.on_question(callback)


def _show(event: _native.Outcome | MenoWarning) -> None:
    if isinstance(event, MenoWarning):
        print(event, file=sys.stderr)
        return
    outcome = Outcome(event)
    if str(outcome) and not _is_routine(outcome):
        display(outcome)  # type: ignore[no-untyped-call, unused-ignore]


def _is_routine(outcome: Outcome) -> bool:
    """Whether it only acknowledges a fact or a rule, of which a cell may have dozens."""
    return outcome.kind == "done" and outcome.to_dict()["change"] in ("told", "stated")


def _ask_user(question: Question) -> Typed:
    return Typed(input(f"{question} "))
