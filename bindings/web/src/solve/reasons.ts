// The clues, and choosing some of them as a reason.

import { box, button, drawn, element } from "../dom";
import type { Html, Scene } from "../engine/protocol";

/** The field holds the choice, and the clues' buttons are other ways to type in it. */
export class Reasons {
  readonly form: HTMLFormElement;
  readonly field = element("input", {
    ariaLabel: "Numbers of the clues",
    placeholder: "Clue numbers",
    autocomplete: "off",
    oninput: () => this.#mirror(),
  });
  readonly #clues: Html[];
  readonly #submit = element("button", { className: "primary" });
  readonly #toggles: { number: number; toggle: HTMLButtonElement }[] = [];

  #lead = "By";

  constructor(clues: Html[], give: (clues: number[]) => void) {
    this.#clues = clues;
    const chips = clues.map((clue, at) => {
      const chip = this.#toggle(at + 1, String(at + 1));
      return Object.assign(chip, { ariaLabel: `Clue ${at + 1}`, title: drawn(clue).textContent });
    });
    this.form = element(
      "form",
      { className: "reasons", ariaLabel: "Reason" },
      // On a phone the clues are out of sight, so their words take the place of their numbers.
      box("chips", ...chips),
      this.list(),
      box("row grow", this.field, this.#submit),
    );
    this.form.onsubmit = (event) => {
      event.preventDefault();
      give(this.#chosen());
    };
    this.#mirror();
  }

  /** Makes a list of the clues, each of which can be chosen while a reason is wanted. */
  list(): HTMLElement {
    const items = this.#clues.map((clue, at) =>
      element("li", {}, this.#toggle(at + 1, drawn(clue))),
    );
    return element("ol", { className: "clues" }, ...items);
  }

  focus(): void {
    const controls = this.form.querySelectorAll<HTMLElement>("input, .clues button, .primary");
    const visible = [...controls].filter((it) => it.checkVisibility());
    visible[0]?.focus();
  }

  show({ wantsReason: isWanted, isClash }: Scene, keepsChoice: boolean): void {
    this.form.hidden = !isWanted;
    this.#lead = isClash ? "Against" : "By";
    if (!keepsChoice) this.field.value = "";
    for (const { toggle } of this.#toggles) toggle.disabled = !isWanted;
    this.#mirror();
  }

  #chosen(): number[] {
    const typed = new Set(this.field.value.match(/\d+/g)?.map(Number));
    return this.#clues.map((_, at) => at + 1).filter((number) => typed.has(number));
  }

  #toggle(number: number, label: string | Node): HTMLButtonElement {
    const toggle = button("", () => {
      const chosen = new Set(this.#chosen());
      if (!chosen.delete(number)) chosen.add(number);
      this.field.value = [...chosen].join(" ");
      this.#mirror();
    });
    toggle.append(label);
    this.#toggles.push({ number, toggle });
    return toggle;
  }

  #mirror(): void {
    const chosen = this.#chosen();
    for (const { number, toggle } of this.#toggles)
      toggle.ariaPressed = String(chosen.includes(number));
    const named = `${this.#lead} clue${chosen.length > 1 ? "s" : ""} ${chosen.join(", ")}`;
    this.#submit.textContent = chosen.length > 0 ? named : `${this.#lead} the grid`;
  }
}
