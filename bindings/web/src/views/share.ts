// The dialog that makes a link to a puzzle or a program.

import { dialog, element } from "../dom";
import type { ProgramWork, PuzzleWork } from "../work/format";
import { linkTo } from "../work/links";
import { LinkField } from "./link";

export function share(work: PuzzleWork | ProgramWork): void {
  const link = new LinkField();
  const hold = element("input", { type: "checkbox", checked: work.kind === "puzzle" && work.held });
  const update = () =>
    link.show(linkTo(work.kind === "puzzle" ? { ...work, held: hold.checked } : work));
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
    link.root,
  );
  void update();
}
