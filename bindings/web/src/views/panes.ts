// Two panes, side by side on a wide screen and one at a time on a narrow one.

import { box, button } from "../dom";

export class Panes {
  readonly root: HTMLElement;
  readonly #tabs: HTMLButtonElement[];
  readonly #panes: HTMLElement[];

  constructor(panes: Record<string, HTMLElement>, onShow?: () => void) {
    this.#panes = Object.values(panes);
    this.#tabs = Object.keys(panes).map((name, at) =>
      button(name, () => {
        this.show(at);
        onShow?.();
      }),
    );
    for (const pane of this.#panes) pane.classList.add("pane");
    this.root = box("panes", box("tabs", ...this.#tabs), ...this.#panes);
    this.show(0);
  }

  show(chosen: number): void {
    this.#tabs.forEach((tab, at) => (tab.ariaPressed = String(at === chosen)));
    this.#panes.forEach((pane, at) => pane.classList.toggle("behind", at !== chosen));
  }
}
