// Makes a sheet of the program that a teacher is writing.

import { explained, notify } from "../dom";
import type { Progress } from "../engine/protocol";
import { Remote } from "../engine/remote";
import { open } from "../work/addresses";
import { newSheet, type ProgramWork, type SheetSource } from "../work/format";
import { contentsOf, listWorks, save } from "../work/storage";

/** Only the files that the sheet reads go with it, as the others may be private. */
export async function sourceOf(
  remote: Remote,
  { text, dialogue }: ProgramWork,
  title: string,
): Promise<SheetSource> {
  const [files, names] = [contentsOf(dialogue.files), new Set<string>()];
  // The reply names the puzzles alone, and not the files that they read in turn.
  const onProgress = ({ read }: Progress) => read.forEach((name) => names.add(name));
  await remote.call("sheet", { text }, { files, onProgress });
  const attached: SheetSource["attached"] = [];
  for (const file of names) attached.push([file, await remote.call("decode", { file }, { files })]);
  return { title, text, attached };
}

/** A program has one trial, which keeps its answers while the sheet is corrected. */
export async function trySheet(program: ProgramWork, title: string): Promise<void> {
  const remote = new Remote();
  try {
    const source = await sourceOf(remote, program, title);
    // The trial leads back to the program, which must be stored for that.
    save(program);
    const earlier = (await listWorks()).find(
      (it) => it.kind === "sheet" && it.trialOf === program.id,
    );
    const trial = Object.assign(earlier ?? newSheet(source, program.id), source);
    save(trial);
    open(trial);
  } catch (failure) {
    notify(explained(failure));
  } finally {
    remote.stop();
  }
}

/** Says whether one of a program's files could be set as an exercise. */
export async function setsPuzzle({ dialogue }: ProgramWork, file: string): Promise<boolean> {
  const [remote, options] = [new Remote(), { files: contentsOf(dialogue.files) }];
  try {
    const text = await remote.call("decode", { file }, options);
    return (await remote.call("check", { name: file, text }, options)).puzzle;
  } catch {
    return false;
  } finally {
    remote.stop();
  }
}

/** Takes the name of a puzzle's file, in quotes. */
export function exerciseFor(quoted: string): string {
  return `exercise ${quoted.replace(/\.\w+"$/, '"')}: "Solve the puzzle." puzzle ${quoted}.`;
}
