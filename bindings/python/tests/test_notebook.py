"""The `%%meno` cell."""

import json
from pathlib import Path

import pytest
from IPython.core.error import UsageError
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

import meno


@pytest.fixture
def shell(tmp_path):
    shell = InteractiveShell.instance(ipython_dir=str(tmp_path))
    shell.display_formatter.active_types = ["text/plain", "text/html"]
    shell.run_line_magic("load_ext", "meno")
    yield shell
    InteractiveShell.clear_instance()


def test_a_cell_shares_its_base_and_shows_html(shell, kb):
    kb.tell_all("p", [("a", "<b>", 1), ("a", "c", 2)])
    shell.user_ns["mine"] = kb
    with capture_output() as captured:
        shell.run_cell("%%meno mine\nset s = {a}. q(a).\nask p(a, ?x, ?n).").raise_error()
    [shown] = captured.outputs
    assert "<table" in shown.data["text/html"]
    assert "&lt;b&gt;" in shown.data["text/html"]
    assert kb.ask("q(a)")


def test_outcomes_before_an_error_are_kept(shell):
    with capture_output() as captured:
        result = shell.run_cell("%%meno\np(a). ask p(a).\nask p(?x).")
    assert isinstance(result.error_in_exec, meno.Error)
    assert [shown.data["text/plain"] for shown in captured.outputs] == ["Yes."]
    assert "error[access-path]" in captured.stdout
    assert "Traceback" not in captured.stdout
    assert shell.user_ns["kb"].ask("p(a)")


def test_questions_are_asked_through_input(shell, monkeypatch):
    prompts, replies = [], iter(["101", "why", "yes"])
    monkeypatch.setattr("builtins.input", lambda prompt: prompts.append(prompt) or next(replies))
    shell.run_cell("%%meno\nuse diagnosis. ask diagnosis(Ann, ?illness).").raise_error()
    assert "Ann has nausea" in prompts[1]
    assert "Fever with nausea is flu" in prompts[2]
    assert shell.user_ns["kb"].ask("diagnosis(Ann, flu)")


def test_another_variable_is_not_replaced(shell):
    shell.user_ns["kb"] = 1024
    with pytest.raises(UsageError, match="not a KnowledgeBase"):
        shell.run_cell_magic("meno", "", "p(a).")


def test_the_example_is_kept_without_outputs():
    notebook = json.loads((Path(__file__).parents[1] / "examples/bank.ipynb").read_text())
    assert not any(cell.get("outputs") for cell in notebook["cells"])
