// A puzzle in English, with how each clue is read beside it.

import { Checker } from "../code/checker";
import { Editor } from "../code/editor";
import { findingList } from "../code/findings";
import { box, button, drawn, element, explained } from "../dom";
import type { Reply } from "../engine/protocol";
import { open } from "../work/addresses";
import EXAMPLE from "../../../../docs/guide/cakes.txt?raw";
import { newProgram, newPuzzle, type ReadingWork } from "../work/format";
import { save } from "../work/storage";
import { Panes } from "./panes";
import { share } from "./share";
import { titleField } from "./title";
import type { View } from "./view";

const ADVICE =
  "Paste a logic grid puzzle: its story if it has one, a line for each list, and then its clues.";

export function readView(work: ReadingWork): View {
  const verdict = element("div", { className: "report", role: "status", tabIndex: 0 });
  const reading = element("section", { className: "reading", ariaLabel: "Reading", tabIndex: 0 });
  let read: Reply<"read"> | undefined;
  const asPuzzle = () => newPuzzle(work.title, read?.program ?? "", false, true);
  const solve = button("Solve it", () => open(asPuzzle()), "primary");
  const assign = button("Share", () => share(asPuzzle()));
  const edit = button("Edit as a program", () =>
    open(newProgram(`${work.title}.kb`, read?.program ?? "")),
  );
  const offer = (found: Reply<"read"> | undefined) => {
    read = found;
    solve.disabled = assign.disabled = !found?.whole;
    edit.disabled = !found;
  };
  const checker = new Checker(
    (remote) => remote.call("read", { text: work.text }),
    (result) => {
      const found = result instanceof Error ? undefined : result;
      offer(found);
      editor.mark(found?.findings ?? []);
      verdict.replaceChildren(found ? drawn(found.verdict) : explained(result));
      verdict.append(findingList(found?.findings ?? [], editor));
      reading.replaceChildren(...(found ? [drawn(found.lists), drawn(found.clues)] : []));
    },
  );
  const update = () => {
    offer(undefined);
    if (work.text.trim()) return checker.schedule();
    checker.close();
    verdict.replaceChildren(
      box(
        "stack",
        element("p", {}, ADVICE),
        button("Show an example", () => editor.append(EXAMPLE.trim())),
      ),
    );
    reading.replaceChildren(
      element(
        "p",
        { className: "muted" },
        "What each clue is taken to mean will be shown here. Correct the text until it is right.",
      ),
    );
  };
  const editor: Editor = new Editor(work.text, "Puzzle", (text) => {
    work.text = text;
    save(work);
    update();
  });
  const panes = new Panes({ Text: box("program prose", editor.root, verdict), Reading: reading });
  const heading = element("h1", { className: "unseen" }, "Paste a puzzle");
  const title = titleField(work, () => save(work));
  return {
    root: box("bench", box("bar", heading, title, box("row", solve, assign, edit)), panes.root),
    start() {
      update();
      editor.focus();
    },
    close() {
      checker.close();
      editor.close();
    },
  };
}
