// The requests that the engine answers. `src/web` in the crate is the other side.

/** HTML from the engine, in which all of the user's text is escaped. */
export type Html = string & { readonly fromEngine: unique symbol };

export interface Shelf {
  grades: { name: string; puzzles: { library: string; title: string; subject: string }[] }[];
  lessons: { name: string; subject: string }[];
  sheets: { name: string; title: string; subject: string }[];
  /** How many people, or attributes, a new puzzle may have. */
  sides: number[];
}

export interface Titled {
  title: string;
  text: string;
}

/** Whole lines that run together. */
export interface Entry {
  text: string;
  echo: Html;
  narration: boolean;
}

export interface Job {
  text: string;
  /** The name of a program from the editor. A text without one was typed at the prompt. */
  name?: string;
  /** The byte at which to start. */
  start: number;
  /** What the user has typed at the questions of the first statement. */
  replies: string[];
}

/** The bytes of a text between which its statements have run. */
export type Range = [start: number, end: number];

export interface Question {
  /** Where the statement that asks starts. It is run again with the reply. */
  start: number;
  /** How many of the latest pieces of output that run will repeat. */
  provisional: number;
  prompt: Html;
  hint: Html;
  options: string[];
}

/** Both count from 1, and the column counts code points. */
export type Place = [line: number, column: number];

export interface Finding {
  severity: "error" | "warning" | "info";
  range: [Place, Place] | null;
  message: string;
  details: string[];
}

export type Move =
  | { type: "mark"; cell: number; holds: boolean }
  | { type: "reason"; clues: number[] }
  | { type: "suppose" | "why" | "erase"; cell: number }
  | { type: "say"; line: string }
  | { type: "undo" | "dropSupposition" | "handIn" };

/** Whether a cell holds, or null while it is open. */
export type Mark = boolean | null;

export interface Scene {
  cells: Mark[];
  supposition: { claim: string; cells: Mark[] } | null;
  asked: number[];
  fresh: number[];
  wrong: number[];
  /** The mark that awaits its reason. */
  pending: [cell: number, holds: boolean] | null;
  reply: Html;
  step: number | null;
  setting: Html;
  question: string;
  options: string[];
  wantsReason: boolean;
  /** The reason that is wanted is what a supposition goes against. */
  isClash: boolean;
  canUndo: boolean;
  /** The supposition is the student's own. */
  canDrop: boolean;
  left: number;
  /** It is empty until the puzzle is finished or handed in. */
  summary: Html;
}

export interface Puzzle {
  story: Html;
  clues: Html[];
  grids: Html;
  /** What each cell says. */
  claims: string[];
  /** How many cells must be marked to solve it. */
  cells: number;
  allowsStaircase: boolean;
  scene: Scene;
}

export interface Exercise {
  label: string;
  kind: "formula" | "puzzle";
  /** The sentence or the question, in English. */
  text: string;
  /** The teacher's paragraphs before it. */
  notes: string[];
  /** The predicates, letters and names to use. */
  vocabulary: string[];
  keyed: boolean;
  /** The story, the slots and the clues. */
  puzzle: Html | null;
}

export interface Sheet {
  exercises: Exercise[];
  /** The teacher's paragraphs after the last exercise. */
  closing: string[];
  /** The text of the same sheet, with no keys and no comments. */
  withoutKeys: string;
  /** These are for the teacher alone. */
  warnings: Html;
}

/** An answer to an exercise that has no key is "readable" at best. */
export type Verdict =
  | "right"
  | "too strong"
  | "too weak"
  | "different"
  | "undecided"
  | "unreadable"
  | "missing"
  | "unfinished"
  | "readable";

/** The arguments and the reply of each request. */
export interface Requests {
  shelf: [object, Shelf];
  puzzle: [{ library: string }, Titled | null];
  lesson: [{ name: string }, { script: string; entries: Entry[] } | null];
  invent: [{ people: number; attributes: number; seed: number }, Titled];
  highlight: [{ text: string }, [from: number, to: number, style: string][]];
  gather: [{ text: string }, { open: boolean; entries: Entry[] }];
  decode: [{ file: string }, string];
  suggest: [{ file: string }, string];
  /** This and `replay` give the prompt. */
  begin: [{ script: string }, Html];
  run: [Job, { prompt: Html; question: Question | null; spent: boolean }];
  replay: [{ job: Job; kept: Range[] }, Html];
  complete: [{ typed: string }, { length: number; candidates: string[] }];
  mechanism: [object, Html];
  check: [
    { name: string; text: string },
    { findings: Finding[]; puzzle: boolean; sheet: boolean; verdict: Html },
  ];
  /** `whole` says that every clue is read, and that there is some solution. */
  read: [
    { text: string },
    {
      verdict: Html;
      lists: Html;
      clues: Html;
      findings: Finding[];
      program: string;
      whole: boolean;
    },
  ];
  teach: [{ text: string; held: boolean; staircase: boolean; moves: Move[] }, Puzzle];
  move: [{ move: Move }, Scene];
  solution: [{ title: string }, { steps: Html; page: string }];
  builtInSheet: [{ name: string }, Titled | null];
  sheet: [{ text: string }, Sheet];
  mark: [{ text: string; label: string; answer: string }, { verdict: Verdict; feedback: Html }];
  /** This gives the text of a file for `meno mark`. */
  submission: [{ answers: { label: string; kind: Exercise["kind"]; answer: string }[] }, string];
}

export type Arguments<T extends keyof Requests> = Requests[T][0];
export type Reply<T extends keyof Requests> = Requests[T][1];

/** The engine could not do what was asked, and says why. */
export class Refusal extends Error {
  constructor(readonly html: Html) {
    super("the engine refused a request");
  }
}

export function encode<T extends keyof Requests>(type: T, args: Arguments<T>): string {
  // JSON would carry half of a surrogate pair as an escape, which is no text to the engine.
  const whole = (_: string, value: unknown) =>
    typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\uFFFD") : value;
  return JSON.stringify({ type, ...args }, whole);
}

export function decode<T extends keyof Requests>(json: string): Reply<T> {
  const reply = JSON.parse(json) as { ok: Reply<T> } | { error: Html };
  if ("error" in reply) throw new Refusal(reply.error);
  return reply.ok;
}

/** What the engine calls while it works. `Page` in the crate describes each. */
export interface Page {
  read(name: string): Uint8Array | undefined;
  write(name: string, contents: Uint8Array<ArrayBuffer>): void;
  names(): string[];
  show(piece: Html): void;
  keep(start: number, end: number): void;
  tick(): void;
  memory(): number;
}

/** What a request has done since the last report. */
export interface Progress {
  pieces: Html[];
  kept: Range[];
  /** The names of the given files that it has read. */
  read: string[];
  written: [name: string, contents: Blob][];
}

export type ToWorker =
  { module: WebAssembly.Module } | { request: string; files: Map<string, Blob> };
export type FromWorker = { progress: Progress } | { reply: string } | { crash: string };

/** Adds a range to a list, in place of the last one if the two start together. */
export function extend(ranges: Range[], range: Range): void {
  if (ranges.at(-1)?.[0] === range[0]) ranges.pop();
  ranges.push(range);
}
