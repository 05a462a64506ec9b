// The editor, with its findings beneath it and a prompt beside it.

import { Checker } from "../code/checker";
import { Editor } from "../code/editor";
import { findingList } from "../code/findings";
import { box, button, download, drawn, element, explained, notify } from "../dom";
import { type Progress, Refusal, type Reply } from "../engine/protocol";
import { Remote } from "../engine/remote";
import { Console } from "../repl/console";
import { FileShelf } from "../repl/files";
import { exerciseFor, setsPuzzle, sourceOf, trySheet } from "../sheet/draft";
import { shareSheet } from "../sheet/share";
import { open, openStarter } from "../work/addresses";
import { newProgram, newPuzzle, type ProgramWork } from "../work/format";
import { contentsOf, save } from "../work/storage";
import { Panes } from "./panes";
import { share } from "./share";
import { titleField } from "./title";
import type { View } from "./view";

/** The most bytes of a file that is opened in the editor, whose whole text is stored at each key. */
const MOST_EDITED = 5 << 20;

type Checked = Reply<"check"> & { readsFiles: boolean; isSet: boolean };

export function writeView(work: ProgramWork): View {
  const report = element("section", {
    className: "report",
    ariaLabel: "Findings",
    ariaLive: "polite",
    tabIndex: 0,
  });
  let isSheet = false;
  const checker = new Checker(
    (remote) => check(remote, work),
    (result) => {
      if (result instanceof Error) return report.replaceChildren(explained(result));
      isSheet = result.sheet;
      editor.mark(result.findings);
      report.replaceChildren(...reported(result, work, editor));
    },
  );
  const changed = () => {
    save(work);
    checker.schedule();
  };
  const run = () => {
    repl.session.restart(work.title, work.text);
    panes.show(1);
  };
  const edited = (text: string) => {
    work.text = text;
    changed();
  };
  const editor: Editor = new Editor(work.text, "Program", edited, {
    complete: (typed) => checker.complete(typed),
    run,
  });
  const advice = "Run loads the program into an empty knowledge base. Then ask about it here.";
  const repl = new Console(work.dialogue, {
    opening: box("opening", element("p", {}, advice)),
    onChange: () => save(work),
  });

  const name = titleField(work, changed);
  const root = box("bench");
  const files = new FileShelf(work.dialogue.files, root, {
    onChange: changed,
    use(statement, file) {
      const opening = statement.slice(0, statement.lastIndexOf('"') + 1);
      if (isSheet) {
        const quoted = opening.slice(opening.indexOf('"'));
        // Any other file is there for one of the sheet's puzzles to read.
        if (opening.startsWith("load") && !editor.text.includes(quoted))
          editor.append(exerciseFor(quoted));
        notify(`${file} is among the files of this sheet.`);
      } else if (!editor.text.includes(opening)) {
        // The text may read the file already, in a way of its own.
        editor.append(statement);
      }
      panes.show(0);
    },
    edit: (file) => void edit(work, file),
    belongs: async (file) =>
      isSheet && (editor.text.includes(`"${file}"`) || setsPuzzle(work, file)),
  });
  const actions = box(
    "row",
    Object.assign(button("Run", run, "primary"), { title: "Ctrl+Enter" }),
    files.button,
    // A link to the program would show its keys to the class.
    button("Share", () => (isSheet ? assignSheet(work) : share(work))),
    button("Download", () => download(`${stem(work)}.kb`, work.text)),
    button("New", openStarter),
  );
  const panes = new Panes({ Program: box("program", editor.root, report), Prompt: repl.root });
  root.append(
    box("bar", element("h1", { className: "unseen" }, "Write"), name, actions),
    panes.root,
  );
  return {
    root,
    start() {
      repl.start();
      checker.schedule(0);
    },
    close() {
      for (const part of [checker, repl, editor]) part.close();
    },
  };
}

async function check(
  remote: Remote,
  { title: name, text, dialogue }: ProgramWork,
): Promise<Checked> {
  let readsFiles = false;
  const onProgress = ({ read }: Progress) => (readsFiles ||= read.length > 0);
  const files = contentsOf(dialogue.files);
  const found = await remote.call("check", { name, text }, { files, onProgress });
  const checked = { ...found, readsFiles, isSet: false };
  if (!found.sheet || found.findings.some(({ severity }) => severity === "error")) return checked;
  // Lint does not open a sheet's puzzles, or compare its exercises.
  try {
    const { warnings } = await remote.call("sheet", { text }, { files });
    return { ...checked, isSet: true, verdict: warnings };
  } catch (failure) {
    if (!(failure instanceof Refusal)) throw failure;
    return { ...checked, verdict: failure.html };
  }
}

function stem(work: ProgramWork): string {
  return work.title.replace(/\.kb$/i, "");
}

function assignSheet(work: ProgramWork): void {
  shareSheet((remote) => sourceOf(remote, work, stem(work)));
}

/** Opens a file as a program of its own, so that the present one is kept. */
async function edit({ dialogue: { files } }: ProgramWork, file: string): Promise<void> {
  if ((files.get(file)?.size ?? 0) > MOST_EDITED) {
    return notify(
      `${file} is over 5 MB, which is too much to edit here. Files can add a line that loads it.`,
    );
  }
  const remote = new Remote();
  try {
    const text = await remote.call("decode", { file }, { files: contentsOf(files) });
    const opened = newProgram(file, text.replace(/\r\n?/g, "\n"), files);
    opened.dialogue.files.delete(file);
    save(opened);
    open(opened);
  } catch (failure) {
    notify(explained(failure));
  } finally {
    remote.stop();
  }
}

function reported(
  { findings, puzzle, isSet, verdict, readsFiles }: Checked,
  work: ProgramWork,
  editor: Editor,
): Node[] {
  const asPuzzle = () => newPuzzle(stem(work), work.text, false);
  const solve = button("Solve it", () => open(asPuzzle()));
  const assign = button("Share as a puzzle", () => share(asPuzzle()));
  const offer = readsFiles
    ? element(
        "p",
        { className: "muted" },
        "To be solved or shared here, a puzzle must read no other file.",
      )
    : box("row", solve, assign);
  const trial = box(
    "row",
    button("Try it as a student", () => trySheet(work, stem(work))),
    button("Share as a sheet", () => assignSheet(work)),
  );
  const parts = [
    (verdict !== "" || isSet) && box("verdict", drawn(verdict), isSet ? trial : puzzle && offer),
    findings.length > 0 && findingList(findings, editor),
  ].filter((it) => it !== false);
  return parts.length > 0
    ? parts
    : [element("p", { className: "muted" }, "No errors or findings.")];
}
