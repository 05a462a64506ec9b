// The grids of a puzzle: their marks, and choosing a cell by pointer or key.

import { box, drawn } from "../dom";
import type { Mark, Puzzle, Scene } from "../engine/protocol";

const ARROWS: Record<string, [rows: number, columns: number] | undefined> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

function inWords(mark: Mark | undefined): string {
  return mark === true ? "yes" : mark === false ? "no" : "open";
}

/** Each table is one stop of the Tab key. A square of a sudoku holds several cells. */
export class Board {
  readonly root: HTMLElement;
  selected: number | undefined;
  readonly #claims: string[];
  readonly #cells: HTMLElement[] = [];
  readonly #onSelect: () => void;

  constructor(puzzle: Puzzle, onSelect: () => void) {
    this.root = box("grids board", drawn(puzzle.grids));
    this.#claims = puzzle.claims;
    this.#onSelect = onSelect;
    for (const cell of this.root.querySelectorAll<HTMLElement>("[data-cell]")) {
      this.#cells[Number(cell.dataset.cell)] = cell;
    }
    for (const table of this.root.querySelectorAll("table")) {
      table.role = "grid";
      table.ariaLabel ??= table.querySelector(".slot")?.textContent ?? "Grid";
      table.querySelectorAll("td").forEach((square, at) => (square.tabIndex = at === 0 ? 0 : -1));
    }
    this.root.addEventListener("click", ({ target }) => this.#point(target));
    this.root.addEventListener("focusin", ({ target }) => {
      // A press focuses before it clicks, and the page must not move in between.
      if (target instanceof Element && target.matches(":focus-visible")) this.#point(target);
    });
    this.root.addEventListener("keydown", (event) => this.#steer(event));
  }

  /** Lists the cells that share a square with this one, each with its value's name. */
  square(cell: number): { cell: number; name: string }[] {
    const inside = this.#cells[cell]?.closest("td")?.querySelectorAll<HTMLElement>("[data-cell]");
    return [...(inside ?? [])].map((it) => ({
      cell: Number(it.dataset.cell),
      name: it.textContent,
    }));
  }

  select(cell: number): void {
    this.#cells[this.selected ?? -1]?.classList.remove("selected");
    this.#cells[cell]?.classList.add("selected");
    this.selected = cell;
    const square = this.#cells[cell]?.closest("td");
    for (const other of square?.closest("table")?.querySelectorAll("td") ?? []) {
      other.tabIndex = other === square ? 0 : -1;
    }
    this.#onSelect();
  }

  focus(): void {
    this.#cells[this.selected ?? -1]?.closest("td")?.focus({ preventScroll: true });
  }

  /** Scrolls the least that brings the selected cell into view. */
  reveal(): void {
    this.#cells[this.selected ?? -1]?.closest("td")?.scrollIntoView({ block: "nearest" });
  }

  show(scene: Scene): void {
    const [asked, fresh, wrong] = [
      new Set(scene.asked),
      new Set(scene.fresh),
      new Set(scene.wrong),
    ];
    this.root.classList.toggle("supposing", scene.supposition !== null);
    this.#cells.forEach((element, cell) => {
      const settled = scene.cells[cell] ?? null;
      const supposed = settled === null ? (scene.supposition?.cells[cell] ?? null) : null;
      const isPending = scene.pending?.[0] === cell && settled === null;
      const mark = isPending ? scene.pending?.[1] : (settled ?? supposed);
      const classes = {
        shown: mark !== null,
        yes: mark === true,
        no: mark === false,
        pencil: supposed !== null,
        pending: isPending,
        asked: asked.has(cell) && mark === null,
        fresh: fresh.has(cell),
        wrong: wrong.has(cell),
      };
      for (const [name, isOn] of Object.entries(classes)) element.classList.toggle(name, isOn);
      const standing = classes.pencil ? ", supposed" : classes.wrong ? ", wrong" : "";
      if (element.matches("span")) element.role = "img";
      element.ariaLabel = `${this.#claims[cell]}: ${inWords(mark)}${standing}`;
    });
  }

  /** Selects the cell under a target, or else the likeliest one of its square. */
  #point(target: EventTarget | null): void {
    const square = target instanceof Element ? target.closest("td") : null;
    if (!(square && target instanceof Element)) return;
    const selectors = [".selected", ".yes", "[data-cell]:not(.no)", "[data-cell]"];
    const cell =
      target.closest<HTMLElement>("[data-cell]") ??
      selectors.map((it) => square.querySelector<HTMLElement>(it)).find(Boolean);
    if (cell) this.select(Number(cell.dataset.cell));
  }

  #steer(event: KeyboardEvent): void {
    const square = event.target instanceof Element ? event.target.closest("td") : null;
    const row = square?.closest("tr");
    if (!square || !row || event.altKey || event.ctrlKey || event.metaKey) return;
    const step = ARROWS[event.key];
    const cells = this.square(this.selected ?? -1);
    const named = cells.find(({ name }) => name === event.key);
    if (step) {
      const next =
        row.closest("table")?.rows[row.rowIndex + step[0]]?.cells[square.cellIndex + step[1]];
      if (next?.matches("td")) next.focus();
    } else if (event.key === " " && cells.length > 0) {
      const at = cells.findIndex(({ cell }) => cell === this.selected);
      this.select(cells[(at + 1) % cells.length]?.cell ?? 0);
    } else if (named && /\d/.test(event.key)) {
      this.select(named.cell);
    } else {
      return;
    }
    event.preventDefault();
  }
}
