// One exercise, with the field for its answer and the verdict on that.

import { box, button, drawn, element, waiting } from "../dom";
import type { Exercise, Reply, Verdict } from "../engine/protocol";
import type { Answer } from "../work/format";
import { symbolRow } from "./symbols";

/** The most characters of an answer, as of an entry at the prompt. */
const LONGEST = 100_000;
const PUZZLE_ADVICE =
  "Write the questions that settle the puzzle, each with a full stop, as in “consider 1.”";

interface Hooks {
  mark: (answer: string) => Promise<Reply<"mark">>;
  stop: () => void;
  explain: (failure: unknown) => Node;
  onChange: (isWorthSaving: boolean) => void;
}

export class ExerciseCard {
  readonly root: HTMLElement;
  readonly exercise: Exercise;
  readonly answer: Answer;
  /** It is null unless the answer has been checked as it now stands. */
  verdict: Verdict | null = null;
  readonly #hooks: Hooks;
  readonly #result = element("div", { className: "result", role: "status" });

  constructor(exercise: Exercise, answer: Answer, hooks: Hooks) {
    [this.exercise, this.answer, this.#hooks] = [exercise, answer, hooks];
    const { label, kind, text, vocabulary, puzzle } = exercise;
    const field = element("textarea", {
      ariaLabel: `Answer ${label}`,
      value: answer.text,
      rows: kind === "formula" ? 1 : 4,
      maxLength: LONGEST,
      spellcheck: false,
      autocapitalize: "off",
      autocomplete: "off",
      enterKeyHint: kind === "formula" ? "go" : "enter",
    });
    field.setAttribute("autocorrect", "off");
    // The styles size the field by a hidden copy of its text.
    const growing = box("growing", field);
    growing.dataset.text = answer.text;
    field.oninput = () => {
      growing.dataset.text = field.value;
      this.#edited(field.value);
    };
    field.onkeydown = (event) => {
      const checks = event.ctrlKey || event.metaKey || (kind === "formula" && !event.shiftKey);
      if (event.key !== "Enter" || event.isComposing || !checks) return;
      event.preventDefault();
      void this.check();
    };
    const check = button("Check", () => this.check(), "primary");
    Object.assign(check, {
      ariaLabel: `Check ${label}`,
      title: kind === "formula" ? "Enter" : "Ctrl+Enter",
    });
    const words = vocabulary.map((it) => element("li", {}, it));
    this.root = element(
      "section",
      { className: `card exercise ${kind}`, ariaLabel: `Exercise ${label}` },
      element("h2", {}, element("span", {}, label), " ", text),
      words.length > 0 &&
        element("ul", { className: "vocabulary", ariaLabel: "Vocabulary" }, ...words),
      puzzle !== null && box("setting", drawn(puzzle)),
      kind === "puzzle" && element("p", { className: "advice muted" }, PUZZLE_ADVICE),
      growing,
      box("controls", symbolRow(field, exercise), check),
      this.#result,
    );
  }

  async check(): Promise<void> {
    const { text } = this.answer;
    const slow = setTimeout(() => this.#show(null, waiting("Checking…", this.#hooks.stop)), 400);
    try {
      const { verdict, feedback } = await this.#hooks.mark(text);
      if (text !== this.answer.text) return this.#show(null);
      const isNews = !this.answer.checked;
      this.answer.checked = true;
      this.#show(verdict, element("strong", { className: "judgement" }, verdict), drawn(feedback));
      this.#hooks.onChange(isNews);
    } catch (failure) {
      this.#show(null, this.#hooks.explain(failure));
      this.#hooks.onChange(false);
    } finally {
      clearTimeout(slow);
    }
  }

  /** The feedback stays, since the student is correcting the answer by it. */
  #edited(text: string): void {
    Object.assign(this.answer, { text, checked: false });
    if (this.verdict !== null) {
      this.#result.querySelector(".judgement")?.replaceChildren("changed since this check");
      this.verdict = null;
      this.root.dataset.verdict = "";
    }
    this.#hooks.onChange(true);
  }

  #show(verdict: Verdict | null, ...parts: Node[]): void {
    this.verdict = verdict;
    this.root.dataset.verdict = verdict ?? "";
    this.#result.replaceChildren(...parts);
  }
}
