// The dialog that makes a link to a puzzle or a program.

import { box, button, dialog, element, explained } from "../dom";
import type { ProgramWork, PuzzleWork } from "../work/format";
import { linkTo } from "../work/links";

/** Some mail and chat programs cut a longer link. */
const SAFE_LENGTH = 8000;

export function share(work: PuzzleWork | ProgramWork): void {
  const field = element("input", {
    readOnly: true,
    ariaLabel: "Link",
    onfocus: () => field.select(),
  });
  const hold = element("input", { type: "checkbox", checked: work.kind === "puzzle" && work.held });
  const status = element("div", { role: "status", className: "muted" });
  const update = async () => {
    try {
      const link = await linkTo(work.kind === "puzzle" ? { ...work, held: hold.checked } : work);
      field.value = new URL(link, location.href).href;
      status.textContent =
        location.protocol === "file:"
          ? "This page runs from a disk, so others must put its address before the #."
          : field.value.length > SAFE_LENGTH
            ? "The link is long, and some mail and chat programs may cut it."
            : "";
    } catch (failure) {
      status.replaceChildren(explained(failure));
    }
  };
  const copy = async () => {
    field.select();
    try {
      await navigator.clipboard.writeText(field.value);
      status.textContent = "Copied.";
    } catch {
      status.textContent = "The link is selected: copy it from there.";
    }
  };
  hold.onchange = update;
  const about =
    work.kind === "puzzle"
      ? "The link carries the puzzle, and none of your marks."
      : "The link carries the text of the program, and none of its other files.";
  dialog(
    "Share a link",
    element("p", {}, about),
    work.kind === "puzzle" &&
      element("label", { className: "row" }, hold, "Hold the verdicts back until the end"),
    box("row grow", field, button("Copy", copy, "primary")),
    status,
  );
  void update();
}
