"""A frame-based knowledge system with access-limited, Socratic reasoning.

>>> import meno
>>> kb = meno.KnowledgeBase()
>>> kb.tell("parent", "John", "Mary")
True
>>> kb.ask("parent(?p, ?c)", p="John")
[{'c': 'Mary'}]

In Jupyter, `%load_ext meno` adds the `%%meno` cell.
"""

from typing import Any

from . import _native
from ._base import Completion, KnowledgeBase, Prepared
from ._explanations import Fact, Grid, Proof, ProofStep, Solution, WorkedStep
from ._files import Files
from ._outcomes import Answers, Outcome, Truth
from ._problems import Error, MenoWarning, Place
from ._questions import Question
from ._tutor import Move, Tutor
from ._values import Term, Value

__version__: str = _native.VERSION

__all__ = [
    "Answers",
    "Completion",
    "Error",
    "Fact",
    "Files",
    "Grid",
    "KnowledgeBase",
    "MenoWarning",
    "Move",
    "Outcome",
    "Place",
    "Prepared",
    "Proof",
    "ProofStep",
    "Question",
    "Solution",
    "Term",
    "Truth",
    "Tutor",
    "Value",
    "WorkedStep",
]


def load_ipython_extension(shell: Any) -> None:
    """Add the `%%meno` cell. IPython calls this for `%load_ext meno`."""
    from ._notebook import register

    register(shell)
