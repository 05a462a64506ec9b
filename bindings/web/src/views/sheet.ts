// A sheet of exercises, as a student sees it.

import { box, button, drawn, element, explained, waiting } from "../dom";
import { type Exercise, Refusal, type Sheet } from "../engine/protocol";
import { Remote } from "../engine/remote";
import { ExerciseCard } from "../sheet/exercise";
import { handInForm } from "../sheet/hand-in";
import { shareSheet } from "../sheet/share";
import { mark, readSheet } from "../sheet/source";
import { spellings } from "../sheet/symbols";
import { open } from "../work/addresses";
import { newSheet, type SheetWork } from "../work/format";
import { builtInName } from "../work/links";
import { save } from "../work/storage";
import type { View } from "./view";

const FAULTY = "This sheet has an error in it. Ask your teacher for a new link.";
const KEYLESS =
  "Where this sheet has no key, Check only says whether a formula can be read. Your teacher will mark it.";

export function sheetView(work: SheetWork): View {
  const page = new SheetPage(work);
  return { root: page.root, start: () => void page.load(), close: () => page.close() };
}

/** What a note has between backticks is code. */
function paragraphs(notes: string[]): HTMLElement[] {
  return notes.map((note) => {
    const pieces = note.split(/`([^`]+)`/).map((it, at) => (at % 2 ? element("code", {}, it) : it));
    return element("p", { className: "note" }, ...pieces);
  });
}

function isJudged({ kind, keyed }: Exercise): boolean {
  return keyed || kind === "puzzle";
}

class SheetPage {
  readonly root: HTMLElement;
  readonly #work: SheetWork;
  readonly #remote = new Remote();
  readonly #bar = box("bar");
  readonly #body = box("stack");
  readonly #count = element("p", { className: "count", role: "status" });
  #cards: ExerciseCard[] = [];

  constructor(work: SheetWork) {
    this.#work = work;
    const isTrial = work.trialOf !== null;
    const actions = box(
      "row actions",
      button("Print", () => print()),
      (isTrial || builtInName(work) !== undefined) &&
        button("Share", () => shareSheet(() => Promise.resolve(work))),
      button("Start again", () => {
        const again = newSheet(work, work.trialOf);
        // Otherwise a reload would lead back to these answers.
        save(again);
        open(again);
      }),
    );
    this.#bar.append(element("h1", {}, work.title), actions);
    this.#sign();
    this.root = box("page sheet stack", this.#bar, this.#body);
  }

  close(): void {
    this.#remote.stop();
  }

  async load(): Promise<void> {
    this.#body.replaceChildren(waiting("Reading the sheet…", () => this.#remote.stop()));
    try {
      this.#lay(await readSheet(this.#remote, this.#work));
    } catch (failure) {
      const again = button("Try again", () => this.load());
      this.#body.replaceChildren(box("card stack", this.#explain(failure), again));
    }
  }

  /** The student's name is printed beside the title. */
  #sign(): void {
    this.#bar.dataset.student = this.#work.student.trim();
  }

  /** An error quotes its line of the sheet, which may hold a key. */
  #explain(failure: unknown): Node {
    const isSecret = failure instanceof Refusal && this.#work.trialOf === null;
    return isSecret ? element("p", {}, FAULTY) : explained(failure);
  }

  #lay({ exercises, closing, warnings }: Sheet): void {
    const work = this.#work;
    this.#cards = exercises.map((it) => this.#card(it));
    const parts = [
      work.trialOf !== null &&
        box(
          "caveat trial",
          element(
            "p",
            {},
            "You are trying your sheet as a student would. ",
            element("a", { href: `#/write?work=${work.trialOf}` }, "Back to its text"),
          ),
          drawn(warnings),
        ),
      !exercises.every(isJudged) && element("p", { className: "advice muted" }, KEYLESS),
      exercises.some(({ kind }) => kind === "formula") && spellings(),
      ...this.#cards.flatMap(({ exercise, root }) => [...paragraphs(exercise.notes), root]),
      ...paragraphs(closing),
      handInForm(work, this.#cards, this.#remote, () => this.#sign()),
    ];
    this.#body.replaceChildren(this.#count, ...parts.filter((it) => it !== false));
    this.#recount();
    for (const card of this.#cards) if (card.answer.checked) void card.check();
  }

  #card(exercise: Exercise): ExerciseCard {
    const [work, { label }] = [this.#work, exercise];
    const answer = work.answers.find((it) => it.label === label) ?? {
      label,
      text: "",
      checked: false,
    };
    if (!work.answers.includes(answer)) work.answers.push(answer);
    return new ExerciseCard(exercise, answer, {
      mark: (text) => mark(this.#remote, work, label, text),
      stop: () => this.#remote.stop(),
      explain: (failure) => this.#explain(failure),
      onChange: (isWorthSaving) => {
        if (isWorthSaving) save(work);
        this.#recount();
      },
    });
  }

  #recount(): void {
    const cards = this.#cards;
    const judged = cards.filter(({ exercise }) => isJudged(exercise)).length;
    const answered = cards.filter(({ answer }) => answer.text.trim() !== "").length;
    const right = cards.filter(({ verdict }) => verdict === "right").length;
    const words = [
      judged < cards.length && `${answered} of ${cards.length} answered`,
      judged > 0 && `${right} of ${judged} right`,
    ]
      .filter(Boolean)
      .join(" · ");
    // A screen reader would otherwise read it out at every key.
    if (this.#count.textContent !== words) this.#count.textContent = words;
  }
}
