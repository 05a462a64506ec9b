// One puzzle: its story, its clues, its grid and the tutor, with the worked solution behind them.

import { box, button, download, drawn, element, explained, notify, waiting } from "../dom";
import type { Move, Puzzle, Scene } from "../engine/protocol";
import { Remote, Stopped } from "../engine/remote";
import { Desk } from "../solve/desk";
import { open } from "../work/addresses";
import { newProgram, newPuzzle, type PuzzleWork } from "../work/format";
import { linkTo } from "../work/links";
import { save } from "../work/storage";
import { share } from "./share";
import type { View } from "./view";

const KEYS =
  "Arrows move within a grid, and Tab goes to the next. Y marks yes, N marks no, S supposes, W asks why, " +
  "H gives a hint and U undoes. Escape leaves a reason. In a square with several values, a digit or Space chooses one.";
const HELD_KEYS =
  "Arrows move within a grid, and Tab goes to the next. Y marks yes, N marks no, R goes to the reason and Escape comes back. S supposes, Delete erases " +
  "and U undoes. In a square with several values, a digit or Space chooses one.";

export function solveView(work: PuzzleWork): View {
  const sheet = new Sheet(work);
  return { root: sheet.root, start: () => void sheet.load(), close: () => sheet.close() };
}

function legend(isHeld: boolean): HTMLElement {
  const item = (className: string, words: string) =>
    element("li", {}, element("span", { className }), ` ${words}`);
  return element(
    "ul",
    { className: "key", ariaLabel: "Key" },
    !isHeld && item("asked", "asked about"),
    item("fresh", "just marked"),
    item("pencil", "only supposed"),
  );
}

/** The other grid has other steps, so it is an attempt of its own. */
function otherGrid(work: PuzzleWork): HTMLElement {
  const label = work.staircase ? "Try it with a grid for each list" : "Try it on a staircase grid";
  const follow = async () =>
    (location.hash = await linkTo({ ...work, staircase: !work.staircase }));
  return button(label, follow, "link");
}

class Sheet {
  readonly root: HTMLElement;
  readonly #work: PuzzleWork;
  readonly #remote = new Remote();
  readonly #body = box("");
  readonly #solution = element("section", {
    className: "solution",
    ariaLabel: "Worked solution",
    hidden: true,
  });
  readonly #summary = element("section", {
    className: "card outcome",
    ariaLabel: "Result",
    tabIndex: 0,
  });
  readonly #progress = element("progress", { ariaLabel: "Cells marked" });
  readonly #reveal = button("Worked solution", () => this.#toggleSolution());
  readonly #edit: HTMLButtonElement;
  /** The moves that wait for the one before them. */
  #queue: Move[] = [];

  constructor(work: PuzzleWork) {
    this.#work = work;
    this.#edit = button("Edit", () => open(newProgram(`${work.title}.kb`, work.text)));
    const actions = box(
      "row actions",
      this.#reveal,
      button("Print", () => print()),
      button("Share", () => share(work)),
      this.#edit,
      button("Start again", () => {
        const again = newPuzzle(work.title, work.text, work.held, work.staircase);
        // Otherwise a reload would lead back to this attempt.
        save(again);
        open(again);
      }),
    );
    this.#edit.hidden = work.held;
    this.#reveal.hidden = true;
    const bar = box("bar", element("h1", {}, work.title), actions);
    this.root = box(`page solve ${work.held ? "held" : ""}`, bar, this.#body, this.#solution);
  }

  close(): void {
    this.#remote.stop();
  }

  async load(): Promise<void> {
    this.#body.replaceChildren(waiting("Working out the puzzle…", () => this.#remote.stop()));
    try {
      this.#lay(await this.#teach());
    } catch (failure) {
      this.#edit.hidden = false;
      this.#body.replaceChildren(
        box(
          "card stack",
          explained(failure),
          button("Try again", () => this.load()),
        ),
      );
    }
  }

  #teach(): Promise<Puzzle> {
    const { text, held, staircase, moves } = this.#work;
    return this.#remote.call("teach", { text, held, staircase, moves });
  }

  #lay(puzzle: Puzzle): void {
    const desk: Desk = new Desk(puzzle, this.#work.held, (move) => void this.#play(desk, move));
    const story = element(
      "section",
      { className: "story", ariaLabel: "Story" },
      drawn(puzzle.story),
    );
    const clues = element(
      "section",
      { className: "card clue-card" },
      element("h2", {}, "Clues"),
      desk.reasons.list(),
    );
    const keys = element("p", { className: "keys muted" }, this.#work.held ? HELD_KEYS : KEYS);
    const grid = element(
      "section",
      { className: "card grid-card", ariaLabel: "Grid" },
      this.#progress,
      desk.board.root,
      legend(this.#work.held),
      puzzle.allowsStaircase && otherGrid(this.#work),
      keys,
    );
    clues.hidden = puzzle.clues.length === 0;
    this.#progress.max = Math.max(1, puzzle.cells);
    this.#body.replaceChildren(box("worktop", story, this.#summary, clues, grid, desk.root));
    desk.show(puzzle.scene);
    this.#show(puzzle.scene);
    // On a phone the desk covers the foot of the page, and a cell must not scroll in behind it.
    new ResizeObserver(() => {
      this.root.style.setProperty("--desk", `${desk.root.offsetHeight}px`);
      desk.uncover();
    }).observe(desk.root);
  }

  #show(scene: Scene): void {
    this.#progress.value = this.#progress.max - scene.left;
    this.#summary.hidden = scene.summary === "";
    this.#summary.replaceChildren(drawn(scene.summary));
    this.#reveal.hidden = this.#work.held && scene.summary === "";
  }

  async #play(desk: Desk, move: Move): Promise<void> {
    if (this.#queue.push(move) > 1) return;
    const slow = setTimeout(
      () => desk.interject(waiting("Thinking…", () => this.#remote.stop())),
      400,
    );
    try {
      for (const next of this.#queue) {
        if (!this.#remote.isAlive) await this.#teach();
        const scene = await this.#remote.call("move", { move: next });
        const hasJustFinished = scene.summary !== "" && !this.#work.finished;
        this.#work.moves.push(next);
        this.#work.finished = scene.summary !== "";
        save(this.#work);
        desk.show(scene);
        this.#show(scene);
        if (hasJustFinished) this.#summary.focus();
      }
    } catch (failure) {
      desk.interject(explained(failure));
    } finally {
      clearTimeout(slow);
      this.#queue = [];
    }
  }

  async #toggleSolution(): Promise<void> {
    try {
      if (!this.#solution.hasChildNodes()) await this.#fetchSolution();
    } catch (failure) {
      if (!(failure instanceof Stopped)) notify(explained(failure));
      return;
    }
    this.#body.hidden = this.#solution.hidden === true;
    this.#solution.hidden = !this.#body.hidden;
    this.#reveal.textContent = this.#body.hidden ? "Back to the grid" : "Worked solution";
  }

  async #fetchSolution(): Promise<void> {
    const { title } = this.#work;
    if (!this.#remote.isAlive) await this.#teach();
    const { steps, page } = await this.#remote.call("solution", { title });
    const keep = button("Download as a lesson page", () => download(`${title}.html`, page));
    this.#solution.replaceChildren(drawn(steps), keep);
    for (const wide of this.#solution.querySelectorAll<HTMLElement>(".summary, .grids"))
      wide.tabIndex = 0;
  }
}
