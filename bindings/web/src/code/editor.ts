// The editor of a program or a puzzle, with the engine's findings in place.

import { type Diagnostic, lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { Prec, type Text } from "@codemirror/state";
import { drawSelection, EditorView, keymap, lineNumbers } from "@codemirror/view";

import type { Finding, Place } from "../engine/protocol";
import { type Completer, editing, language } from "./language";

interface Code {
  complete: Completer;
  run: () => void;
}

function offset(doc: Text, [line, column]: Place): number {
  const { from, text } = doc.line(Math.min(line, doc.lines));
  return from + [...text.slice(0, 2 * column)].slice(0, column - 1).join("").length;
}

export class Editor {
  readonly #view: EditorView;

  /** Without `code`, the text is prose. */
  constructor(text: string, label: string, onChange: (text: string) => void, code?: Code) {
    const runs = code ? [{ key: "Mod-Enter", run: () => (code.run(), true) }] : [];
    this.#view = new EditorView({
      doc: text,
      extensions: [
        code ? [lineNumbers(), language(code.complete)] : [],
        lintGutter(),
        drawSelection(),
        Prec.high(keymap.of([...runs, ...lintKeymap])),
        editing(label),
        // A dropped file joins the program's files, and is not pasted into the text.
        EditorView.domEventHandlers({
          drop: (event) => Boolean(code && event.dataTransfer?.files.length),
        }),
        EditorView.updateListener.of(({ docChanged, state }) => {
          if (docChanged) onChange(state.doc.toString());
        }),
      ],
    });
  }

  get root(): HTMLElement {
    return this.#view.dom;
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  mark(findings: Finding[]): void {
    const { state } = this.#view;
    const placed = findings.flatMap(({ range, severity, message, details }): Diagnostic[] => {
      const [from, to] = range?.map((place) => offset(state.doc, place)) ?? [];
      if (from === undefined || to === undefined) return [];
      return [{ from, to, severity, message: [message, ...details].join("\n") }];
    });
    this.#view.dispatch(setDiagnostics(state, placed));
  }

  goTo(place: Place): void {
    this.#view.dispatch({
      selection: { anchor: offset(this.#view.state.doc, place) },
      scrollIntoView: true,
    });
    this.#view.focus();
  }

  /** Adds a line at the end. */
  append(line: string): void {
    const { doc } = this.#view.state;
    const insert = `${doc.lineAt(doc.length).length > 0 ? "\n" : ""}${line}\n`;
    const selection = { anchor: doc.length + insert.length };
    this.#view.dispatch({ changes: { from: doc.length, insert }, selection, scrollIntoView: true });
  }

  focus(): void {
    this.#view.focus();
  }

  close(): void {
    this.#view.destroy();
  }
}
