// The row of buttons that type what a keyboard lacks.

import { button, element } from "../dom";
import type { Exercise } from "../engine/protocol";

interface Sign {
  sign: string;
  name: string;
  /** How it is spelt in ASCII. */
  typed?: string;
  /** It stands between two things, with a space on each side. */
  joins?: true;
}

const SYMBOLS: Sign[] = [
  { sign: "∀", name: "for all", typed: "forall" },
  { sign: "∃", name: "there exists", typed: "exists" },
  { sign: "¬", name: "not", typed: "~" },
  { sign: "∧", name: "and", typed: "&", joins: true },
  { sign: "∨", name: "or", typed: "|", joins: true },
  { sign: "⊕", name: "exclusive or", typed: "xor", joins: true },
  { sign: "→", name: "implies", typed: "->", joins: true },
  { sign: "↔", name: "if and only if", typed: "<->", joins: true },
  { sign: "≠", name: "is not equal to", typed: "!=", joins: true },
  { sign: "(", name: "open parenthesis" },
  { sign: ")", name: "close parenthesis" },
];
const WORDS: Sign[] = ["ask", "suppose", "assume", "discharge", "consider"].map((word) => ({
  sign: word,
  name: word,
  joins: true,
}));

export function spellings(): HTMLElement {
  const pairs = SYMBOLS.flatMap(({ sign, typed }) =>
    typed ? [" ", element("span", {}, element("kbd", {}, typed), ` for ${sign}`)] : [],
  );
  return element("p", { className: "spellings muted" }, "You can also type", ...pairs);
}

export function symbolRow(field: HTMLTextAreaElement, { kind, label }: Exercise): HTMLElement {
  const buttons = (kind === "formula" ? SYMBOLS : WORDS).map((it, at) =>
    Object.assign(
      button(it.sign, () => insert(field, it)),
      {
        ariaLabel: it.name,
        title: it.typed ? `${it.name}, or type ${it.typed}` : it.name,
        // The row is one stop for Tab, and the arrows move within it.
        tabIndex: at === 0 ? 0 : -1,
      },
    ),
  );
  const row = element(
    "div",
    { className: `symbols ${kind}`, role: "toolbar", ariaLabel: `Symbols for exercise ${label}` },
    ...buttons,
  );
  // A phone would put its keyboard away if the field lost the focus.
  row.onmousedown = (event) => event.preventDefault();
  row.onkeydown = ({ key, target }) => {
    const step = key === "ArrowRight" ? 1 : key === "ArrowLeft" ? -1 : 0;
    if (step === 0) return;
    const next = buttons.at((buttons.findIndex((it) => it === target) + step) % buttons.length);
    for (const it of buttons) it.tabIndex = it === next ? 0 : -1;
    next?.focus();
  };
  return row;
}

function insert(field: HTMLTextAreaElement, { sign, joins }: Sign): void {
  const { value, selectionStart: start, selectionEnd: end } = field;
  const before = joins && /\S/.test(value.charAt(start - 1)) ? " " : "";
  const after = joins && value.charAt(end) !== " " ? " " : "";
  const text = before + sign + after;
  field.focus();
  // Only this way of inserting can be undone, as typing can.
  if (document.execCommand("insertText", false, text)) return;
  field.setRangeText(text, start, end, "end");
  field.dispatchEvent(new Event("input"));
}
