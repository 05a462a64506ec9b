"""Values and tables go in and come out unchanged, or are refused."""

import datetime
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy
import pandas
import pytest

import meno

DAY = datetime.date(1990, 5, 17)
NAMES = [
    'say "hi"',
    "O'Neil",
    "a. b(c).",
    "5% % x",
    "a\nb\r\nc",
    "\\n\\",
    "?x",
    "_",
    "12",
    "",
    "\0é",
]


@pytest.mark.parametrize("name", NAMES)
def test_a_name_goes_through_every_way_in(name):
    files = {}
    kb = meno.KnowledgeBase(files=files)
    kb.function(lambda: name, name="constant")
    kb.function(lambda value: value, name="same")
    kb.on_question(lambda question: question.arguments[0])
    kb.run("slot replied(_, _): askable.")
    kb.tell("told", name, name)
    kb.tell_all("bulk", [(name, name)])
    kb.tell_all("frame", pandas.DataFrame({"a": [name], "b": [name]}))
    kb.tell_records([{"key": name, "record": name}], by="key")
    kb.run("tell ran(?a, ?a)", a=name)
    kb.tell("term", name, meno.Term("f", name))
    kb.tell(f"slot {name}", "a", "b")

    assert kb.ask("?v = @constant()") == kb.ask("?v = @same(?n)", n=name) == [{"v": name}]
    assert kb.ask("replied(?n, ?v)", n=name) == [{"v": name}]
    assert kb.why("told(?n, ?n)", n=name).proof.steps[0].fact.arguments == (name, name)
    assert kb.whynot("other(?n)", n=name).to_dict()["fact"]["args"] == [name]
    kb.run('save "all.kb"')
    loaded = meno.KnowledgeBase(files=files)
    loaded.run('load "all.kb"')
    for base in kb, loaded:
        for slot in "told", "bulk", "frame", "record", "ran", "replied":
            assert base.prepare(f"{slot}(?n, ?v)", "n")(name) == [{"v": name}]
        assert base.ask("term(?n, ?v)", n=name)[0]["v"].arguments == (name,)
        assert base.retract("told", name, name) == base.retract_all("bulk", [(name, name)]) == 1
        assert base.retract(f"slot {name}", "a", "b") == 1


@pytest.mark.parametrize(
    ("given", "found"),
    [
        (-(2**63), -(2**63)),
        (2.0, 2),
        (0.1, 0.1),
        (True, "true"),
        (Decimal("19.99"), 19.99),
        (Decimal("9007199254740993.0"), 9007199254740993),
        (DAY, DAY),
        ("1990-05-17", DAY),
        ("1990-02-30", "1990-02-30"),
        ("0000-01-01", "0000-01-01"),
        (datetime.datetime(1990, 5, 17), DAY),
        (pandas.Timestamp(DAY, tz="UTC"), DAY),
        (numpy.datetime64("1990-05-17T00:00", "ns"), DAY),
        (numpy.uint8(7), 7),
        (numpy.float32(0.5), 0.5),
        (numpy.bool_(False), "false"),
        (numpy.str_("a"), "a"),
        (meno.Term("f", meno.Term("g", DAY), 1), meno.Term("f", meno.Term("g", DAY), 1.0)),
    ],
)
def test_a_value_comes_back_in_its_native_type(kb, given, found):
    kb.tell("p", "a", given)
    [row] = kb.ask("p(a, ?v)")
    assert (row["v"], type(row["v"])) == (found, type(found))


@pytest.mark.parametrize(
    ("given", "exception", "words"),
    [
        (2**63, ValueError, "64 bits"),
        (numpy.uint64(2**63), ValueError, "64 bits"),
        (Decimal("1e999999"), ValueError, "64 bits"),
        (Decimal(1) / 3, ValueError, "round it"),
        (datetime.datetime(1990, 5, 17, 9), ValueError, "time of day"),
        (pandas.Timestamp(DAY) + pandas.Timedelta(1), ValueError, "time of day"),
        (numpy.datetime64("1990-05-17T09"), ValueError, "time of day"),
        (numpy.timedelta64(1, "ns"), TypeError, "timedelta64"),
        (Fraction(1, 3), TypeError, "Fraction"),
        (b"a", TypeError, "bytes"),
        (..., TypeError, "ellipsis"),
    ],
)
def test_a_value_that_would_be_changed_is_refused_with_its_row(kb, given, exception, words):
    with pytest.raises(exception, match=f"row 2: .*{words}"):
        kb.tell_all("p", [("a", 1), ("a", given)])
    assert kb.ask("p(a, ?v)") == []


@pytest.mark.parametrize(
    "gap", [None, float("nan"), Decimal("nan"), pandas.NA, pandas.NaT, numpy.datetime64("NaT", "s")]
)
def test_a_gap_gives_no_fact_and_never_matches(kb, gap):
    assert kb.tell_all("p", [("a", 1), ("b", gap)]) == 1
    with pytest.raises(meno.Error, match="lack a value"):
        kb.tell("p", "b", gap)
    with pytest.raises(meno.Error, match="has no value"):
        kb.ask("p(a, ?v)", v=gap)
    with pytest.raises(ValueError, match="lacks a value"):
        kb.retract_all("p", [("a", gap)])
    assert kb.retract("p", "a", ...) == 1


@pytest.mark.parametrize(
    "rows",
    [
        [["a", 1], ["a", 2]],
        zip("aa", (1, 2), strict=True),
        [{"x": "a", "y": 1}, {"y": 2, "x": "a"}],
        numpy.array([["a", 1], ["a", 2]], dtype=object),
        pandas.DataFrame({"x": ["a"] * 3, "y": pandas.array([1, 2, None])}, index=[7, 8, 9]),
    ],
)
def test_any_iterable_of_rows_is_one_change(kb, rows):
    assert kb.tell_all("p", rows) == 2
    assert kb.ask("p(a, ?v)") == [{"v": 1}, {"v": 2}]
    kb.run("undo")
    assert kb.ask("p(a, ?v)") == []


def test_a_lone_value_is_a_row(kb):
    assert kb.tell_all("person", pandas.Series(["Ann", "Ben"])) == 2
    assert kb.ask("person(Ann)")


@pytest.mark.parametrize("rows", ["ab", {"x": ["a"]}, [{"a", "b"}], [("a",), {"x": "a"}], 5])
def test_what_is_no_table_is_refused(kb, rows):
    with pytest.raises(TypeError):
        kb.tell_all("p", rows)


def test_records_need_their_keys(kb):
    with pytest.raises(ValueError, match="row 2 has no column 'id'"):
        kb.tell_records([{"id": 1, "a": 2}, {"a": 3}], by="id")
    with pytest.raises(ValueError, match="row 2 does not have the keys"):
        kb.tell_all("p", [{"a": 1}, {"b": 2}])


def test_a_failing_row_is_the_line_of_the_error(kb):
    kb.tell("p", "b", negated=True)
    with pytest.raises(meno.Error) as raised:
        kb.tell_all("p", ["a", "b"])
    assert (raised.value.code, raised.value.place.line) == ("contradiction", 2)
    assert kb.ask("p(a)") is meno.Truth.UNKNOWN


def test_answers_are_a_list_for_pandas_and_pickle(kb):
    kb.tell("born", "Ann", DAY)
    answers = kb.ask("born(Ann, ?day), optional died(Ann, ?end)")
    assert pandas.DataFrame(answers).to_dict("records") == [{"day": DAY, "end": None}]
    assert pickle.loads(pickle.dumps(answers)) == answers
    assert kb.ask("born(Ben, ?day)").variables == ["day"]


def test_a_term_is_taken_apart_and_checked():
    term = meno.Term("car", "dark red", 2001)
    assert (term.symbol, term.arguments) == ("car", ("dark red", 2001))
    assert str(term) == 'car("dark red", 2001)'
    assert {term} == {pickle.loads(pickle.dumps(term))}
    for arguments in (), (None,):
        with pytest.raises(ValueError, match="not a compound term"):
            meno.Term("f", *arguments)
