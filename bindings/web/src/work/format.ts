// What the site stores in the browser. Every later release must read these records, so a change to
// them needs a new format number and a migration.

import type { Entry, Html, Job, Move, Question, Range } from "../engine/protocol";

export const FORMAT = 1;

/** The contents of a file are stored once, apart from the works that have it. */
export interface FileRef {
  id: string;
  size: number;
}

export type Files = Map<string, FileRef>;

/** The parts of a text that have run, with the files as it read them. */
export interface Step {
  job: Job;
  kept: Range[];
  files: Files;
}

/** What one entry at the prompt showed. */
export interface Exchange {
  prompt?: Html;
  echo?: Html;
  pieces: Html[];
  /** The files that it wrote. */
  written: string[];
  /** The page's own words, as after a stop. */
  remark?: string;
}

export interface Dialogue {
  /** Running these in order gives the knowledge base. */
  steps: Step[];
  /** Only the latest are kept. */
  exchanges: Exchange[];
  /** The text whose question has yet to be answered. */
  asking: { job: Job; question: Question } | null;
  /** The entries that have yet to start. */
  waiting: Entry[];
  /** If this is true of a stored dialogue, its tab was closed in the middle of a statement. */
  isRunning: boolean;
  /** What has been typed at the prompt and not yet entered. */
  draft: string;
  history: string[];
  files: Files;
}

interface Common {
  format: number;
  id: string;
  /** It counts the saves, and so shows whether another tab has made one. */
  revision: number;
  modified: number;
  title: string;
}

export interface PuzzleWork extends Common {
  kind: "puzzle";
  text: string;
  /** The verdicts are held back until the end. */
  held: boolean;
  /** The grid has a cell for each two members of different lists. */
  staircase: boolean;
  moves: Move[];
  finished: boolean;
}

export interface Lesson {
  name: string;
  script: string;
  entries: Entry[];
  /** How many of the entries have been played. */
  played: number;
}

export interface SessionWork extends Common {
  kind: "session";
  dialogue: Dialogue;
  lesson: Lesson | null;
}

export interface ProgramWork extends Common {
  kind: "program";
  text: string;
  dialogue: Dialogue;
}

/** A puzzle in English. */
export interface ReadingWork extends Common {
  kind: "reading";
  text: string;
}

/** A sheet of exercises, with the texts of the puzzle files that it reads. */
export interface SheetSource {
  title: string;
  text: string;
  attached: [name: string, text: string][];
}

export interface Answer {
  label: string;
  text: string;
  /** It has not changed since it was checked, so it is checked again when the sheet is opened. */
  checked: boolean;
}

export interface SheetWork extends Common, SheetSource {
  kind: "sheet";
  answers: Answer[];
  /** It names the file of answers. */
  student: string;
  /** The id of the program from which a teacher is trying the sheet. */
  trialOf: string | null;
}

export type Work = PuzzleWork | ReadingWork | SessionWork | ProgramWork | SheetWork;

export function newId(): string {
  const words = crypto.getRandomValues(new Uint32Array(3));
  return [...words].map((word) => word.toString(36)).join("");
}

function common(title: string): Common {
  return { format: FORMAT, id: newId(), revision: 0, modified: Date.now(), title };
}

function emptyDialogue(files: Files = new Map()): Dialogue {
  const idle = { asking: null, waiting: [], isRunning: false, draft: "" };
  return { ...idle, steps: [], exchanges: [], history: [], files: new Map(files) };
}

export function newPuzzle(
  title: string,
  text: string,
  held: boolean,
  staircase = false,
): PuzzleWork {
  return { ...common(title), kind: "puzzle", text, held, staircase, moves: [], finished: false };
}

export function newReading(): ReadingWork {
  return { ...common("A pasted puzzle"), kind: "reading", text: "" };
}

export function newSession(lesson: Lesson | null): SessionWork {
  const title = lesson ? `Lesson: ${lesson.name}` : "A dialogue";
  return { ...common(title), kind: "session", dialogue: emptyDialogue(), lesson };
}

export function newProgram(title: string, text: string, files?: Files): ProgramWork {
  return { ...common(title), kind: "program", text, dialogue: emptyDialogue(files) };
}

export function newSheet(
  { title, text, attached }: SheetSource,
  trialOf: string | null = null,
): SheetWork {
  return { ...common(title), kind: "sheet", text, attached, answers: [], student: "", trialOf };
}

export function filesOf(work: Work): FileRef[] {
  if (!("dialogue" in work)) return [];
  return [work.dialogue, ...work.dialogue.steps].flatMap(({ files }) => [...files.values()]);
}
