// The dialog that makes a link to a sheet, with its keys or without them.

import { box, dialog, drawn, element, explained, waiting } from "../dom";
import type { Sheet } from "../engine/protocol";
import { Remote } from "../engine/remote";
import { LinkField } from "../views/link";
import type { SheetSource } from "../work/format";
import { builtInName, linkToSheet } from "../work/links";
import { readSheet } from "./source";

const WITH_KEYS =
  "This link holds the keys, and any comments. The page does not show them, but any student can dig them out of the link. " +
  "If the marks count, leave the keys out.";
const WITHOUT_KEYS =
  "This link holds no keys. Check only tells a student whether a formula can be read, " +
  "and you mark the files with meno mark and your own copy of the sheet.";
const BUILT_IN = "This sheet is built in, so its keys are public whatever the link holds.";

export function shareSheet(find: (remote: Remote) => Promise<SheetSource>): void {
  const remote = new Remote();
  const body = box(
    "stack",
    waiting("Reading the sheet…", () => remote.stop()),
  );
  dialog("Share a sheet", body).addEventListener("close", () => remote.stop());
  find(remote)
    .then(async (source) =>
      body.replaceChildren(...choice(source, await readSheet(remote, source))),
    )
    .catch((failure: unknown) => body.replaceChildren(explained(failure)));
}

function choice(source: SheetSource, { withoutKeys, warnings }: Sheet): Node[] {
  const link = new LinkField();
  const omit = element("input", { type: "checkbox" });
  const caveat = element("p", { role: "status" });
  const update = () => {
    caveat.textContent = omit.checked ? WITHOUT_KEYS : WITH_KEYS;
    caveat.className = omit.checked ? "look" : "caveat";
    void link.show(linkToSheet(omit.checked ? { ...source, text: withoutKeys } : source));
  };
  omit.onchange = update;
  update();
  const names = source.attached.map(([name]) => name).join(", ");
  const about =
    "The link carries the sheet, and none of your answers." +
    (names && ` It also carries the whole of ${names}, with any comments.`);
  return [
    warnings !== "" && drawn(warnings),
    element("p", {}, about),
    element("label", { className: "row" }, omit, "Leave the keys out"),
    caveat,
    builtInName(source) !== undefined && element("p", {}, BUILT_IN),
    link.root,
  ].filter((it) => it !== false);
}
