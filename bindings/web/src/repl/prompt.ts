// The line at which statements are typed, with its history.

import { insertNewline } from "@codemirror/commands";
import { Prec } from "@codemirror/state";
import { EditorView, keymap, placeholder } from "@codemirror/view";

import { type Completer, editing, language } from "../code/language";

interface Hooks {
  complete: Completer;
  onEdit: (text: string) => void;
  /** Takes the text, or says that it needs more lines or must wait. */
  enter: (text: string) => "taken" | "unfinished" | "busy";
}

export class Prompt {
  readonly #view: EditorView;
  readonly #history: string[];
  readonly #enter: Hooks["enter"];
  /** How many entries back the text is from, and what had been typed before going there. */
  #back = 0;
  #draft = "";

  constructor(history: string[], draft: string, { complete, enter, onEdit }: Hooks) {
    [this.#history, this.#enter] = [history, enter];
    const keys = keymap.of([
      { key: "Enter", run: () => (this.enter(), true), shift: insertNewline },
      { key: "ArrowUp", run: () => this.recall(1) },
      { key: "ArrowDown", run: () => this.recall(-1) },
    ]);
    this.#view = new EditorView({
      doc: draft,
      selection: { anchor: draft.length },
      extensions: [
        EditorView.updateListener.of(({ docChanged, state }) => {
          if (docChanged) onEdit(state.doc.toString());
        }),
        Prec.high(keys),
        language(complete),
        editing("Prompt"),
        placeholder("Type here"),
        EditorView.contentAttributes.of({ enterkeyhint: "send" }),
        EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
      ],
    });
  }

  get root(): HTMLElement {
    return this.#view.dom;
  }

  enter(): void {
    const result = this.#enter(this.#view.state.doc.toString());
    if (result === "unfinished") insertNewline(this.#view);
    if (result !== "taken") return;
    this.#back = 0;
    this.fill("");
  }

  fill(insert: string): void {
    const changes = { from: 0, to: this.#view.state.doc.length, insert };
    this.#view.dispatch({ changes, selection: { anchor: insert.length } });
  }

  /** Goes through the history, unless the cursor has a line to move to. */
  recall(step: 1 | -1): boolean {
    const { doc, selection } = this.#view.state;
    const isUnedited = this.#back > 0 && doc.toString() === this.#history.at(-this.#back);
    const isAtEdge = doc.lineAt(selection.main.head).number === (step > 0 ? 1 : doc.lines);
    const back = this.#back + step;
    if (back < 0 || back > this.#history.length) return false;
    if (!isAtEdge && !(isUnedited && selection.main.head === doc.length)) return false;
    if (this.#back === 0) this.#draft = doc.toString();
    this.#back = back;
    this.fill(back === 0 ? this.#draft : (this.#history.at(-back) ?? ""));
    return true;
  }

  focus(): void {
    this.#view.focus();
  }

  close(): void {
    this.#view.destroy();
  }
}
