"""What the tests share."""

import signal

import pytest

import meno


@pytest.fixture
def kb():
    return meno.KnowledgeBase()


@pytest.fixture
def endless(kb):
    """A question that works for hours in constant memory."""
    kb.tell_all("n", (("all", i) for i in range(2000)))
    loops = ", ".join(f"n(all, ?{name})" for name in "abcd")
    kb.run(f"slow(?x) <- {loops}, ?a + ?b + ?c + ?d < 0.")
    return "slow(a)"


@pytest.fixture(autouse=True, scope="session")
def _hear_ctrl_c():
    """A shell starts a background job with SIGINT ignored, and the tests of Ctrl-C would hang."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
