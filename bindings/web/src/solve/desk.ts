// The panel beside the grid: the tutor's words, and the controls for the next move.

import { box, button, drawn, element } from "../dom";
import type { Html, Move, Puzzle, Scene } from "../engine/protocol";
import { Board } from "./board";
import { Reasons } from "./reasons";

interface Action {
  label: string;
  keys: string[];
  move: (cell: number) => Move;
}

const YES: Action = {
  label: "● Yes",
  keys: ["y", "o"],
  move: (cell) => ({ type: "mark", cell, holds: true }),
};
const NO: Action = {
  label: "× No",
  keys: ["n", "x"],
  move: (cell) => ({ type: "mark", cell, holds: false }),
};
const SUPPOSE: Action = {
  label: "Suppose",
  keys: ["s"],
  move: (cell) => ({ type: "suppose", cell }),
};
const WHY: Action = { label: "Why?", keys: ["w", "?"], move: (cell) => ({ type: "why", cell }) };
const ERASE: Action = {
  label: "Erase",
  keys: ["Backspace", "Delete"],
  move: (cell) => ({ type: "erase", cell }),
};

/** The tutor puts what can be typed in backquotes. Here those words are buttons. */
function spoken(html: Html, say: (line: string) => void): DocumentFragment {
  const words = drawn(html);
  for (const node of [...words.querySelectorAll("*")].flatMap((it) => [...it.childNodes])) {
    const parts = node instanceof Text ? node.data.split(/`([a-z ]+)`/) : [];
    if (parts.length > 1)
      node.replaceWith(...parts.map((it, at) => (at % 2 ? button(it, () => say(it), "link") : it)));
  }
  return words;
}

export class Desk {
  readonly root: HTMLElement;
  readonly board: Board;
  readonly reasons: Reasons;
  readonly #claims: string[];
  readonly #isHeld: boolean;
  readonly #play: (move: Move) => void;
  readonly #reply = element("div", { className: "reply", role: "status" });
  readonly #question = element("div", { className: "question", ariaLive: "polite" });
  readonly #options = box("chips options");
  readonly #selection = element("div", {
    className: "selection",
    role: "group",
    ariaLabel: "The chosen cell",
  });
  readonly #tools: Record<"undo" | "hint" | "next" | "drop" | "handIn", HTMLButtonElement>;
  readonly #line: HTMLFormElement;
  #scene: Scene;
  /** A cell has been chosen since the last move, so its controls are in view. */
  #isChoosing = false;

  constructor(puzzle: Puzzle, isHeld: boolean, play: (move: Move) => void) {
    [this.#claims, this.#scene, this.#isHeld, this.#play] = [
      puzzle.claims,
      puzzle.scene,
      isHeld,
      play,
    ];
    this.board = new Board(puzzle, () => this.#choose());
    this.board.root.addEventListener("keydown", (event) => this.#press(event));
    this.reasons = new Reasons(puzzle.clues, (clues) => play({ type: "reason", clues }));
    this.reasons.field.onkeydown = ({ key }) => void (key === "Escape" && this.board.focus());
    this.#tools = {
      hint: button("Hint", () => play({ type: "say", line: "hint" })),
      next: button("Show me", () => play({ type: "say", line: "next" })),
      undo: button("Undo", () => play({ type: "undo" })),
      drop: button("Stop supposing", () => play({ type: "dropSupposition" })),
      handIn: button("Hand in", () => this.#handIn()),
    };
    const words = element("input", {
      ariaLabel: "Your answer in words",
      placeholder: "Or say it in words",
    });
    this.#line = element(
      "form",
      { className: "row grow line" },
      words,
      element("button", {}, "Say"),
    );
    this.#line.onsubmit = (event) => {
      event.preventDefault();
      play({ type: "say", line: words.value });
      words.value = "";
    };
    const more = element(
      "details",
      { className: "more" },
      element("summary", {}, "Clues"),
      this.reasons.list(),
    );
    this.root = element(
      "section",
      { className: "desk", ariaLabel: "Tutor", tabIndex: 0 },
      this.#reply,
      this.#question,
      this.#options,
      this.reasons.form,
      this.#selection,
      box("row tools", ...Object.values(this.#tools), more),
      this.#line,
    );
    this.show(puzzle.scene);
  }

  show(scene: Scene): void {
    const focused = document.activeElement;
    const usesKeys = [this.root, this.board.root].some((it) => it.querySelector(":focus-visible"));
    const isSameQuestion = scene.question === this.#scene.question;
    const isOver = scene.summary !== "";
    [this.#scene, this.#isChoosing] = [scene, false];
    this.board.show(scene);
    this.reasons.show(scene, isSameQuestion);
    this.#reply.replaceChildren(spoken(scene.reply, (line) => this.#play({ type: "say", line })));
    this.#question.replaceChildren(...this.#asking());
    this.#question.classList.toggle("supposing", scene.supposition !== null);
    this.#options.replaceChildren(
      ...scene.options.map((line) => button(line, () => this.#play({ type: "say", line }))),
    );
    const { hint, next, undo, drop, handIn } = this.#tools;
    const isExploring = scene.canDrop && scene.setting === "";
    hint.hidden = next.hidden = this.#line.hidden = this.#isHeld || isOver || isExploring;
    undo.hidden = handIn.hidden = this.#isHeld && isOver;
    handIn.hidden ||= !this.#isHeld;
    handIn.className = scene.left === 0 ? "primary" : "";
    undo.disabled = !scene.canUndo;
    drop.hidden = !scene.canDrop;
    this.#drawSelection();
    this.root.scrollTop = 0;
    if (usesKeys) this.#refocus(focused, !isSameQuestion && !this.#isHeld);
  }

  /** Keeps the cell that the student is working on in view, when this panel has grown over it. */
  uncover(): void {
    if (this.#isChoosing || this.#scene.pending?.[0] === this.board.selected) this.board.reveal();
  }

  /** Shows the page's own words in place of the tutor's. */
  interject(words: Node): void {
    this.#reply.replaceChildren(words);
  }

  #asking(): Node[] {
    const { step, setting, question, supposition, summary } = this.#scene;
    if (summary) {
      const next = this.#isHeld
        ? "The worked solution is now available."
        : "Choose any cell to ask why.";
      return [element("h2", {}, this.#isHeld ? "Handed in" : "Finished"), element("p", {}, next)];
    }
    const heading = element(
      "h2",
      {},
      step === null ? "The verdicts come at the end" : `Step ${step}`,
    );
    const supposed =
      supposition && element("p", { className: "tag" }, `Supposing ${supposition.claim}`);
    const advice = supposition
      ? "Pencil in what follows. It is not handed in."
      : "Choose a cell, and mark it.";
    const asked = element("p", { className: "asking" }, question || advice);
    return [heading, ...(supposed ? [supposed] : []), drawn(setting), asked];
  }

  #actions(): Action[] {
    if (this.#scene.summary) return this.#isHeld ? [] : [WHY];
    const isOpen = this.#scene.cells[this.board.selected ?? -1] === null;
    if (this.#isHeld) return isOpen ? [YES, NO, SUPPOSE, ERASE] : [YES, NO, ERASE];
    // Its answer would ignore the supposition, and give the real value away.
    if (isOpen && this.#scene.supposition) return [YES, NO, SUPPOSE];
    return isOpen ? [YES, NO, SUPPOSE, WHY] : [WHY];
  }

  #choose(): void {
    const hadFocus = this.#selection.contains(document.activeElement);
    this.#isChoosing = true;
    this.#drawSelection();
    if (hadFocus) this.#selection.querySelector<HTMLElement>("[aria-pressed=true]")?.focus();
    this.board.reveal();
  }

  #drawSelection(): void {
    const cell = this.board.selected;
    this.#selection.hidden = !this.#isChoosing;
    this.root.classList.toggle("choosing", this.#isChoosing);
    if (cell === undefined || !this.#isChoosing) return;
    const values = this.board.square(cell).map((it) => {
      const className = this.#scene.cells[it.cell] === false ? "struck" : "";
      const value = button(it.name, () => this.board.select(it.cell), className);
      return Object.assign(value, { ariaPressed: String(it.cell === cell) });
    });
    const actions = this.#actions().map(({ label, keys, move }) =>
      Object.assign(
        button(label, () => this.#play(move(cell))),
        { title: `Key: ${keys[0]}` },
      ),
    );
    const claim = element("p", { className: "claim" }, this.#claims[cell]);
    this.#selection.replaceChildren(box("chips", ...values), claim, box("row actions", ...actions));
  }

  #press(event: KeyboardEvent): void {
    const cell = this.board.selected;
    if (cell === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const action = this.#actions().find(({ keys }) => keys.includes(key));
    const tool = { h: this.#tools.hint, u: this.#tools.undo }[key];
    if (action) {
      this.#play(action.move(cell));
    } else if (tool && !tool.hidden) {
      tool.click();
    } else if (key === "r" && this.#scene.wantsReason) {
      this.reasons.focus();
    } else if (key === "Enter") {
      this.#choose();
      this.#selection.querySelector<HTMLElement>(".actions button")?.focus();
    } else {
      return;
    }
    event.preventDefault();
  }

  /** Takes the keyboard to where the next move is made, if it cannot stay where it is. */
  #refocus(focused: Element | null, mustGiveReason: boolean): void {
    const isUsable = focused?.checkVisibility() && !focused.matches(":disabled");
    if (
      this.#scene.wantsReason &&
      (!isUsable || (mustGiveReason && this.board.root.contains(focused)))
    ) {
      this.reasons.focus();
    } else if (!isUsable && this.board.selected !== undefined) {
      this.board.focus();
    } else if (!isUsable) {
      (this.#options.querySelector("button") ?? this.root).focus();
    }
  }

  #handIn(): void {
    if (this.#scene.left === 0 || confirm("The grid is not full. Hand it in all the same?")) {
      this.#play({ type: "handIn" });
    }
  }
}
