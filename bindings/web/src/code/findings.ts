// The list of a text's findings, each of which leads to its place in the editor.

import { box, button, element } from "../dom";
import type { Finding } from "../engine/protocol";
import type { Editor } from "./editor";

export function findingList(findings: Finding[], editor: Editor): HTMLElement {
  return element(
    "ul",
    { hidden: findings.length === 0 },
    ...findings.map((it) => listed(it, editor)),
  );
}

function listed({ severity, range, message, details }: Finding, editor: Editor): HTMLElement {
  const place = range && button(`Line ${range[0][0]}`, () => editor.goTo(range[0]), "link");
  const kind = element(
    "span",
    { className: severity === "error" ? "is-error" : "is-warning" },
    ` ${severity} `,
  );
  return element("li", {}, place, kind, message, ...details.map((it) => box("muted", it)));
}
