"""The program's own functions, replies and files."""

import gc
import types
import weakref

import numpy
import pytest

import meno
from meno import Truth


class Refusal(Exception):
    """An exception that only these tests raise."""


def refuse(_):
    raise Refusal


def test_functions_and_tests_are_called_with_native_values(kb):
    @kb.function(name="year_of")
    def year(day, fallback=None):
        return getattr(day, "year", fallback)

    @kb.test
    def even(number):
        return number % 2 == 0

    assert kb.ask("?y = @year_of(1990-05-17), @even(?y)") == [{"y": 1990}]
    assert kb.ask("?y = @year_of(Ann)") == []
    assert not kb.ask("@even(3)")
    assert even(2)
    with pytest.raises(TypeError, match="fixed number"):
        kb.function(lambda *values: 0, name="many")


@pytest.mark.parametrize(
    ("code", "exception"), [(refuse, Refusal), (lambda _: object(), TypeError)]
)
def test_an_exception_in_a_function_undoes_the_statement(kb, code, exception):
    kb.function(code, name="f")
    kb.run("p(?x), ?y = @f(?x) -> q(?x, ?y).")
    with pytest.raises(exception):
        kb.run("before(a). tell r(a), p(a). after(a).")
    found = [bool(kb.ask(f"{slot}(a)")) for slot in ("before", "r", "p", "after")]
    assert found == [True, False, False, False]


def test_an_exception_in_a_reply_undoes_the_earlier_replies(kb):
    kb.run("slot p(_): askable. slot q(_): askable.")
    kb.on_question(lambda question: question.slot == "p" or refuse(question))
    with pytest.raises(Refusal):
        kb.ask("p(a), q(a)")
    kb.on_question(lambda _: False)
    assert kb.ask("p(a)") is Truth.NO


def test_a_callback_cannot_use_its_own_base(kb):
    kb.function(lambda x: kb.tell("p", x), name="f")
    with pytest.raises(RuntimeError, match="calling it"):
        kb.ask("?y = @f(a)")
    assert kb.ask("p(a)") is Truth.UNKNOWN


def test_a_panic_is_an_ordinary_exception(kb):
    if not hasattr(kb._native, "_define_panic"):
        pytest.skip("only a build with assertions can be made to panic")
    kb._native._define_panic()
    kb.run("kept(a). p(?x), ?y = @panic(?x) -> q(?x, ?y).")
    with pytest.raises(RuntimeError, match="on purpose"):
        kb.tell("p", "a")
    assert (kb.ask("kept(a)"), kb.ask("p(a)")) == (Truth.YES, Truth.UNKNOWN)


def test_callbacks_that_refer_to_their_base_do_not_leak_it():
    def build():
        base = meno.KnowledgeBase(files=types.SimpleNamespace(read=lambda _: repr(base)))
        base.function(lambda: len(repr(base)), name="f")
        base.on_question(lambda _: repr(base))
        return weakref.ref(base), base.prepare("?n = @f()")

    base, question = build()
    gc.collect()
    assert question()[0]["n"] > 0
    del question
    gc.collect()
    assert base() is None


@pytest.mark.filterwarnings("ignore::meno.MenoWarning")
@pytest.mark.parametrize(
    ("reply", "truth"),
    [(True, Truth.YES), (numpy.False_, Truth.NO), (Truth.NO, Truth.NO), (None, Truth.UNKNOWN)],
)
def test_a_reply_can_be_a_truth(kb, reply, truth):
    kb.run("slot p(_): askable.")
    kb.on_question(lambda _: reply)
    assert kb.ask("p(a)") is truth


def test_a_reply_that_does_not_fit_is_asked_for_again(kb):
    kb.run("set colours = {red, green, blue}. slot likes(_, colours): askable, many.")
    questions = []

    @kb.on_question
    def reply(question):
        questions.append(question)
        return ["red", "blue"] if question.complaint else "pink"

    assert {row["c"] for row in kb.ask("likes(Ann, ?c)")} == {"red", "blue"}
    first, second = questions
    assert (first.arguments, first.takes_many) == (("Ann", None), True)
    assert set(first.choices) == {"red", "green", "blue"}
    assert "pink" in second.complaint


def test_a_mapping_holds_the_only_files(tmp_path):
    files = {"lib/a.kb": 'import "t.csv" as p.', "lib/t.csv": b"x,y\na,1\n"}
    kb = meno.KnowledgeBase(files=types.MappingProxyType(files))
    kb.run('load "lib/a.kb"')
    assert kb.ask("p(a, 1)")
    assert kb.complete('load "lib/a').candidates == ['"lib/a.kb"']
    (tmp_path / "real.kb").write_text("q(a).")
    for statement in f'load "{tmp_path.as_posix()}/real.kb"', 'save "out.kb"':
        with pytest.raises(meno.Error) as raised:
            kb.run(statement)
        assert raised.value.code == "io"


def test_an_object_holds_files_and_its_exceptions_come_out():
    def read(path):
        raise Refusal if path == "secret.kb" else FileNotFoundError

    written = {}
    kb = meno.KnowledgeBase(files=types.SimpleNamespace(read=read, write=written.__setitem__))
    kb.run('p(a). save "out.kb".')
    assert b"p(a)" in written["out.kb"]
    for statement in 'load "secret.kb"', 'save "secret.kb"':
        with pytest.raises(Refusal):
            kb.run(statement)
    assert list(written) == ["out.kb"]


@pytest.mark.parametrize("change", ["retract p(a, 1)", "now p(a, 3)"])
def test_an_exception_undoes_a_retraction(kb, change):
    broken = []
    kb.test(lambda number: refuse(number) if broken else number > 2, name="big")
    kb.run("r(?x) <- p(?x, ?y), @big(?y). p(a, 1).")
    broken.append(True)
    with pytest.raises(Refusal):
        kb.run(change)
    assert kb.ask("p(a, ?y)") == [{"y": 1}]


def test_a_wrong_kind_of_argument_is_as_for_a_built_in_function(kb):
    kb.function(lambda weight: min(weight * 15, 1000), name="dose")
    kb.run("weight(Ann, 60). weight(?p, ?w), @dose(?w) > 950 -> risky(?p).")
    assert "900" in str(kb.whynot("risky(Ann)"))
    with pytest.raises(meno.Error, match=r"@dose\(Ann\)` failed: TypeError"):
        kb.ask("?mg = @dose(Ann)")


def test_slips_of_a_newcomer_are_refused(kb):
    async def later(_):
        return False

    with pytest.raises(TypeError, match="async"):
        kb.test(later)
    with pytest.raises(TypeError, match="`run` takes text"):
        kb.tell("parent(John, Mary)")
    with pytest.raises(TypeError, match="row 2"):
        kb.tell_records([{"n": "a", "x": 1, "y": 2}, {"n": "b", "x": 1, "y": [1]}], by="n")
    kb.run("slot w(_, _, _): askable, many.")
    kb.on_question(lambda _: [(1, 2, 3), (4,)])
    with pytest.raises(ValueError, match="has 2 values"):
        kb.ask("w(a, ?x, ?y)")


def test_a_mapping_finds_a_file_by_any_spelling_of_its_path():
    kb = meno.KnowledgeBase(files={"d/a.kb": 'load "../b.kb".', "./b.kb": "p(a)."})
    kb.run('load "d/a.kb"')
    assert kb.ask("p(a)")
