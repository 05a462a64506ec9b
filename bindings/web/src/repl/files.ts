// The files of a dialogue: those that were added, and those that statements wrote.

import { box, button, dialog, download, element, notify } from "../dom";
import { lookUp } from "../engine/module";
import type { Files } from "../work/format";
import { addContents, contentsOf } from "../work/storage";

const PROGRAM = /\.kb$/i;
const MEGABYTE = 1 << 20;
/** A file is copied into the browser's storage, and several times over into the engine's memory. */
const MOST_MEGABYTES = 200;

interface Hooks {
  onChange: () => void;
  /** Takes the statement that reads a file. */
  use: (statement: string, name: string) => void;
  /** Opens a file of statements in the editor. */
  edit?: (name: string) => void;
  /** Says that a file of statements that has just been added is to be used, and not opened. */
  belongs?: (name: string) => Promise<boolean>;
}

function size(bytes: number): string {
  return bytes < MEGABYTE ? `${Math.ceil(bytes / 1024)} kB` : `${(bytes / MEGABYTE).toFixed(1)} MB`;
}

export class FileShelf {
  readonly button = button("Files", () => this.#open());
  readonly #files: Files;
  readonly #hooks: Hooks;

  /** Files that are dropped on `target` are added. */
  constructor(files: Files, target: HTMLElement, hooks: Hooks) {
    [this.#files, this.#hooks] = [files, hooks];
    target.addEventListener(
      "drop",
      ({ dataTransfer }) => void this.#add([...(dataTransfer?.files ?? [])]),
    );
  }

  async #add(chosen: File[]): Promise<void> {
    const added = [];
    for (const file of chosen) {
      if (file.size > MOST_MEGABYTES * MEGABYTE) {
        notify(
          `${file.name} is over ${MOST_MEGABYTES} MB, the most that a page takes. meno's command line can read it.`,
        );
        continue;
      }
      try {
        // The copy stays readable when the file on the disk changes.
        this.#files.set(file.name, addContents(new Blob([await file.arrayBuffer()])));
        added.push(file.name);
      } catch {
        notify(`${file.name} cannot be read. If it is a folder, add the files in it.`);
      }
    }
    if (added.length === 0) return;
    this.#hooks.onChange();
    const [only] = added;
    if (only !== undefined && added.length === 1) await this.#take(only);
    else this.#open();
  }

  async #take(file: string): Promise<void> {
    const { use, edit, belongs } = this.#hooks;
    if (edit && PROGRAM.test(file) && !(await belongs?.(file))) edit(file);
    else use(lookUp("suggest", { file }), file);
  }

  #open(): void {
    const picker = element("input", { type: "file", multiple: true, hidden: true });
    picker.onchange = () => {
      shown.close();
      void this.#add([...(picker.files ?? [])]);
    };
    const rows = [...contentsOf(this.#files)].map(([file, contents]) => {
      const closing = (act: () => void) => () => {
        shown.close();
        act();
      };
      const statement = lookUp("suggest", { file });
      const { use, edit, onChange } = this.#hooks;
      const erase = () => {
        this.#files.delete(file);
        onChange();
        row.remove();
      };
      const row: HTMLElement = element(
        "li",
        {},
        element(
          "span",
          {},
          file,
          element("span", { className: "muted" }, ` ${size(contents.size)}`),
        ),
        box(
          "row",
          button(
            "Use",
            closing(() => use(statement, file)),
          ),
          edit &&
            PROGRAM.test(file) &&
            button(
              "Edit a copy",
              closing(() => edit(file)),
            ),
          button("Download", () => download(file, contents)),
          button("Remove", erase, "quiet"),
        ),
      );
      return row;
    });
    const about =
      "Drop .kb, CSV or Turtle files on the page, or add them here. Files that statements write are listed too.";
    const shown = dialog(
      "Files",
      element("p", {}, about),
      element("ul", { className: "files" }, ...rows),
      box(
        "row",
        button("Add files…", () => picker.click(), "primary"),
        picker,
      ),
    );
  }
}
