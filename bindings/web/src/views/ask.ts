// The REPL, with the mechanism beside it, and the lessons that step through in it.

import { box, button, dialog, drawn, element } from "../dom";
import { lookUp } from "../engine/module";
import { Console } from "../repl/console";
import { FileShelf } from "../repl/files";
import { open } from "../work/addresses";
import { type Lesson, newSession, type SessionWork } from "../work/format";
import { save } from "../work/storage";
import { Panes } from "./panes";
import type { View } from "./view";

const FIRST_STEPS = ["help", "use bank", "parent(John, Mary)", "ask parent(John, ?who)"];

export function askView(work: SessionWork): View {
  const { dialogue, lesson } = work;
  const onChange = () => save(work);
  const state = box("");
  const mechanism = element(
    "section",
    { className: "mechanism", tabIndex: 0 },
    element("h2", {}, "Mechanism"),
    state,
  );
  const inspect = async () => {
    // On a phone it is worked out only when its tab is chosen.
    const found = mechanism.checkVisibility() && (await repl.session.inspect("mechanism", {}));
    if (found) state.replaceChildren(drawn(found));
  };
  const stepper = lesson && new Stepper(lesson, () => repl);
  const repl: Console = new Console(dialogue, {
    opening: lesson ? lessonOpening(lesson) : opening((text) => repl.type(text)),
    script: lesson?.script ?? "",
    onChange,
    onBegin(entry) {
      if (lesson && entry === lesson.entries[lesson.played]) lesson.played += 1;
    },
    onUpdate() {
      stepper?.draw();
      void inspect();
    },
  });
  if (stepper) repl.root.lastElementChild?.before(stepper.root);

  const root = box("bench");
  const use = (statement: string) => {
    repl.prompt.fill(statement);
    repl.prompt.focus();
  };
  const files = new FileShelf(dialogue.files, root, { onChange, use });
  const actions = box(
    "row",
    button("Lessons", chooseLesson),
    files.button,
    button("New", () => open(newSession(null))),
  );
  const panes = new Panes({ Dialogue: repl.root, Mechanism: mechanism }, () => void inspect());
  panes.root.classList.add("wide-first");
  root.append(box("bar", element("h1", {}, work.title), actions), panes.root);
  return {
    root,
    start() {
      repl.start();
      if (stepper) stepper.next.focus();
      else if (matchMedia("(pointer: fine)").matches) repl.prompt.focus();
    },
    close: () => repl.close(),
  };
}

function opening(type: (text: string) => void): HTMLElement {
  const tries = FIRST_STEPS.map((text) => button(text, () => type(text), "code"));
  const words =
    "Tell me facts and rules, then ask. Tab completes a word, ↑ brings back a statement, and Shift+Enter starts a new line.";
  return box("opening", element("p", {}, words), box("chips", ...tries));
}

function lessonOpening({ name }: Lesson): HTMLElement {
  const subject = lookUp("shelf", {}).lessons.find((it) => it.name === name)?.subject ?? name;
  const advice = "Next plays a statement. You can type your own in between.";
  return box("opening", element("p", {}, element("strong", {}, subject)), element("p", {}, advice));
}

function chooseLesson(): void {
  const items = lookUp("shelf", {}).lessons.map(({ name, subject }) =>
    element(
      "li",
      {},
      element("a", { href: `#/ask?lesson=${name}` }, element("strong", {}, name), ` ${subject}`),
    ),
  );
  dialog("Lessons", element("ul", { className: "lessons" }, ...items));
}

/** Plays a lesson, a statement at a time, each with the narration that leads up to it. */
class Stepper {
  readonly next = button("Next", () => this.#play(), "primary");
  readonly root: HTMLElement;
  readonly #place = element("span", { className: "muted" });
  readonly #lesson: Lesson;
  readonly #repl: () => Console;

  constructor(lesson: Lesson, repl: () => Console) {
    [this.#lesson, this.#repl] = [lesson, repl];
    this.root = box("stepper", this.#place, this.next);
  }

  draw(): void {
    const { entries, played } = this.#lesson;
    const statements = (end: number) => entries.slice(0, end).filter((it) => !it.narration).length;
    const isOver = played >= entries.length;
    this.#place.textContent = isOver
      ? "The lesson is over. Go on with your own questions."
      : `${statements(played)} of ${statements(entries.length)} statements`;
    if (isOver && document.activeElement === this.next) this.#repl().prompt.focus();
    this.next.hidden = isOver;
  }

  #play(): void {
    const { session } = this.#repl();
    if (session.dialogue.asking) return;
    const { entries, played } = this.#lesson;
    const rest = entries.slice(played).filter((it) => !session.dialogue.waiting.includes(it));
    const step = rest.slice(0, rest.findIndex((it) => !it.narration) + 1 || undefined);
    session.enter(step);
  }
}
