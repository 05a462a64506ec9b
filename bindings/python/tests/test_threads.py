"""Ctrl-C, cancelling, and one base in several threads."""

import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import meno


def once_started(kb, action):
    """Return a step that has another thread act. It can only if the interpreter lock is free."""
    started = threading.Event()
    kb.test(lambda: started.set() or True, name="started")
    threading.Thread(target=lambda: started.wait() and action(), daemon=True).start()
    return "@started()"


def interrupt():
    signal.raise_signal(signal.SIGINT)


def test_ctrl_c_cancels_a_statement(kb, endless):
    step = once_started(kb, lambda: threading.Timer(0.1, interrupt).start())
    kb.run(f"p(?x), {step}, {endless} -> q(?x).")
    with pytest.raises(KeyboardInterrupt):
        kb.run("p(a). after(a).")
    assert not kb.ask("p(a)")
    assert not kb.ask("after(a)")


def test_another_thread_cancels_a_statement(kb, endless):
    with pytest.raises(meno.Error) as raised:
        kb.ask(f"{once_started(kb, kb.cancel)}, {endless}")
    assert raised.value.code == "limit"
    kb.cancel()
    assert kb.ask("n(all, 1)")


def test_ctrl_c_ends_the_wait_for_a_busy_base(kb):
    started, released = threading.Event(), threading.Event()
    kb.test(lambda: started.set() or released.wait(), name="held")
    with ThreadPoolExecutor() as pool:
        held = pool.submit(kb.ask, "@held()")
        started.wait()
        with pytest.raises(KeyboardInterrupt):  # noqa: PT012
            threading.Timer(0.1, interrupt).start()
            kb.tell("p", "a")
        released.set()
        assert held.result()
    assert not kb.ask("p(a)")


def test_threads_take_turns_and_each_gets_its_own_exception(kb):
    kb.function(lambda n: n * 2 if n % 2 else {}[n], name="double")
    kb.run("p(?n), ?m = @double(?n) -> q(all, ?m).")

    def tell(number):
        try:
            return kb.tell("p", number) and "told"
        except KeyError as error:
            return error.args[0]

    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(tell, range(400)))
    assert results == ["told" if n % 2 else n for n in range(400)]
    assert kb.ask("?n = count{?m: q(all, ?m)}") == [{"n": 200}]
