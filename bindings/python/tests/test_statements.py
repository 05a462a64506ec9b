"""Questions, outcomes, errors and warnings."""

import copy
import doctest
import pickle

import pytest

import meno
from meno import Truth


def test_the_example_of_the_package_runs():
    assert tuple(doctest.testmod(meno)) == (0, 4)


def test_only_yes_is_true(kb):
    kb.tell("p", "a")
    kb.tell("p", "b", negated=True)
    answers = [kb.ask("p(?x)", x=name) for name in "abc"]
    assert answers == [Truth.YES, Truth.NO, Truth.UNKNOWN]
    assert [bool(answer) for answer in answers] == [True, False, False]
    assert kb.retract("p", "b", negated=True) == 1


def test_a_contradictory_world_gives_no_answer(kb):
    kb.run("p(?x) -> q(?x). not q(a). assume p(a).")
    with pytest.raises(meno.Error) as raised:
        kb.ask("r(a)")
    assert raised.value.code == "contradiction"
    assert raised.value.proof.steps[-1].fact is None


def test_a_prepared_question_takes_values_by_position_or_name(kb):
    holds = kb.prepare("p(?self, ?b)", "self", "?b")
    kb.tell("p", 1, 2)
    assert holds(1, 2) is holds(1, b=2) is holds(b=2, self=1) is Truth.YES
    for values, named in ((1,), {}), ((1, 2, 3), {}), ((1, 2), {"b": 2}), ((1,), {"c": 2}):
        with pytest.raises(TypeError, match="one value for each"):
            holds(*values, **named)


def test_a_question_is_one_statement(kb):
    with pytest.raises(meno.Error, match="one statement"):
        kb.ask("p(a). reset")


def test_an_error_has_its_code_its_place_and_the_outcomes_before_it(kb):
    with pytest.raises(meno.Error) as raised:
        kb.run("p(a, b). ask p(a, ?x).\nask p(?é, b). p(a, c).")
    error = raised.value
    assert (error.code, error.place) == ("access-path", meno.Place(None, 2, 7, 2, 9))
    assert error.help[0] in str(error)
    assert [outcome.kind for outcome in error.outcomes] == ["done", "answers"]
    assert error.outcomes[1].answers == kb.ask("p(a, ?x)") == [{"x": "b"}]
    sent = pickle.loads(pickle.dumps(error))
    assert (str(sent), sent.place) == (str(error), error.place)


@pytest.mark.parametrize("call", ["run", "ask", "prepare"])
def test_a_warning_points_at_the_caller(kb, call):
    question = "?x = 1990-5-17"
    calls = {
        "run": lambda: kb.run(f"ask {question}"),
        "ask": lambda: kb.ask(question),
        "prepare": lambda: kb.prepare(question)(),
    }
    with pytest.warns(meno.MenoWarning) as caught:
        calls[call]()
    assert [(it.filename, it.message.place.line) for it in caught] == [(__file__, 1)]


def test_a_refutation_has_what_was_learned(kb):
    *_, outcome = kb.run("p(?x) -> q(?x). not q(a). suppose p(a).")
    assert (outcome.kind, str(outcome.learned)) == ("refuted", "not p(a)")
    assert "supposed" in [step.reason for step in outcome.proof.steps]
    assert kb.why("r(?x)", x="a").proof is None


def test_a_solution_concludes_the_cells_of_its_grid(kb):
    *_, outcome = kb.run("use bank. solution.")
    [grid] = outcome.grids
    assert grid.sets[0] == ("people", ("Brown", "Jones", "Smith"))
    facts = [fact for step in outcome.solution.steps for fact in step.concludes]
    assert facts
    assert all(grid.cells[fact.arguments] is not fact.negated for fact in facts)
    assert "<table" in grid._repr_html_()
    assert "<table" in outcome.solution._repr_html_()


def test_html_escapes_names_and_follows_the_list(kb):
    kb.tell("p", "a", "<b>")
    answers = kb.ask("p(a, ?x)")
    for shown in answers, kb.why("p(a, ?x)", x="<b>").proof:
        assert "&lt;b&gt;" in shown._repr_html_()
    answers.clear()
    assert answers._repr_html_() is None


def test_completion_counts_characters(kb):
    kb.tell("parent", "é", "b")
    assert kb.complete("ask parent(é, b), pare") == (18, ["parent("])


def test_a_base_is_not_copied_in_name_only(kb):
    with pytest.raises(TypeError, match="cannot be copied"):
        copy.copy(kb)


def test_limits_are_set_by_name(kb):
    kb.set_limits(facts=100)
    with pytest.raises(meno.Error) as raised:
        kb.tell_all("p", range(200))
    assert raised.value.code == "limit"
    with pytest.raises(ValueError, match="no limit named `fact`"):
        kb.set_limits(fact=1)


def test_the_tutor_leads_to_the_full_grid():
    tutor = meno.Tutor("use bank.")
    assert "Brown, Jones and Smith" in tutor.opening
    assert None in tutor.grids[0].cells.values()
    assert tutor.reply("Smith is not the manager").kind == "needs_reason"
    for _ in range(100):
        if tutor.question is not None:
            assert tutor.reply("next").text
    assert tutor.question is None
    assert tutor.grids[0].cells["Jones", "teller"] is True
    assert tutor.summary
    with pytest.raises(meno.Error):
        meno.Tutor("p(a).")
