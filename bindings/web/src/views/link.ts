// The field from which a link is copied.

import { box, button, element, explained } from "../dom";

/** Some mail and chat programs cut a longer link. */
const SAFE_LENGTH = 8000;

export class LinkField {
  readonly root: HTMLElement;
  readonly #field = element("input", { readOnly: true, ariaLabel: "Link" });
  readonly #status = element("div", { role: "status", className: "muted" });
  #latest: Promise<string> | undefined;

  constructor() {
    this.#field.onfocus = () => this.#field.select();
    const copy = button("Copy", () => this.#copy(), "primary");
    this.root = box("stack", box("row grow", this.#field, copy), this.#status);
  }

  /** The field is empty until the link is made, since the one before may hold what this must not. */
  async show(making: Promise<string>): Promise<void> {
    this.#latest = making;
    this.#field.value = "";
    try {
      const link = await making;
      if (making !== this.#latest) return;
      this.#field.value = new URL(link, location.href).href;
      this.#status.textContent =
        location.protocol === "file:"
          ? "This page runs from a disk, so others must put its address before the #."
          : this.#field.value.length > SAFE_LENGTH
            ? "The link is long, and some mail and chat programs may cut it."
            : "";
    } catch (failure) {
      if (making === this.#latest) this.#status.replaceChildren(explained(failure));
    }
  }

  async #copy(): Promise<void> {
    if (this.#field.value === "") return;
    this.#field.select();
    try {
      await navigator.clipboard.writeText(this.#field.value);
      this.#status.textContent = "Copied.";
    } catch {
      this.#status.textContent = "The link is selected: copy it from there.";
    }
  }
}
