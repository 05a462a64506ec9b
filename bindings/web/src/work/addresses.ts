// Finds or makes the work that an address names. It never changes a work that is there.

import { lookUp } from "../engine/module";
import { newProgram, newPuzzle, newReading, newSession, newSheet, type Work } from "./format";
import { attachedTo, linkTo, linkToSheet, unpack } from "./links";
import STARTER_SHEET from "./starter-sheet.kb?raw";
import STARTER from "./starter.kb?raw";
import { listWorks } from "./storage";

export const VIEWS = {
  puzzle: "solve",
  reading: "read",
  session: "ask",
  program: "write",
  sheet: "sheet",
} as const;
const LONGEST_TITLE = 100;

/** A work that has not been stored, on its way to its view. */
let handedOver: Work | undefined;

export function addressOf(work: Work): string {
  return `#/${VIEWS[work.kind]}?work=${work.id}`;
}

/**
 * The address of a puzzle or a sheet is also its link, since people copy the address bar. That of a
 * teacher's trial is not, as it would give the keys away with no warning.
 */
export async function fullAddressOf(work: Work): Promise<string> {
  const isLink = work.kind === "puzzle" || (work.kind === "sheet" && work.trialOf === null);
  if (!isLink) return addressOf(work);
  return (work.kind === "sheet" ? linkToSheet(work) : linkTo(work)).then(
    (link) => `${link}&work=${work.id}`,
    () => addressOf(work),
  );
}

export function open(work: Work): void {
  handedOver = work;
  location.hash = addressOf(work);
}

export function openStarter(): void {
  open(newProgram("untitled.kb", STARTER));
}

export function openStarterSheet(): void {
  open(newProgram("Homework.kb", STARTER_SHEET));
}

/** Returns null for the gallery. */
export async function workAt(hash: string): Promise<Work | null> {
  const [, view, search] = /^#\/(solve|read|ask|write|sheet)(?:\?(.*))?$/.exec(hash) ?? [];
  if (!view) return null;
  const query = new URLSearchParams(search);
  const works = (await listWorks()).filter(({ kind }) => VIEWS[kind] === view);
  const named = [...works, handedOver].find((work) => work && work.id === query.get("work"));
  // A teacher may add `hold` to the address of their own attempt.
  const isAltered = named?.kind === "puzzle" && query.get("hold") === "1" && !named.held;
  if (named && !isAltered) return named;

  const packed = query.get("text");
  const title = query.get("title")?.slice(0, LONGEST_TITLE) || "Untitled";
  const carried = packed === null ? null : { title, text: await unpack(packed) };
  if (view === "solve") return puzzleAt(query, carried, works);
  if (view === "sheet") return sheetAt(query, carried, works);
  if (view === "write" && carried) {
    const same = works.find((it) => it.kind === "program" && it.text === carried.text);
    return same ?? newProgram(carried.title, carried.text);
  }
  const name = query.get("lesson");
  if (view === "ask" && name !== null) {
    const lesson = lookUp("lesson", { name });
    if (!lesson) throw new Error("the link names a lesson that this release does not have");
    const begun = works.find(
      (it) =>
        it.kind === "session" &&
        it.lesson?.name === name &&
        it.lesson.played < it.lesson.entries.length,
    );
    return begun ?? newSession({ name, ...lesson, played: 0 });
  }
  if (query.has("work")) throw new Error(ELSEWHERE);
  if (view === "read") return newReading();
  return works[0] ?? (view === "ask" ? newSession(null) : newProgram("untitled.kb", STARTER));
}

const ELSEWHERE =
  "the address names work that was deleted, or that is in another browser; Share makes a link for others";

/** A student who follows the same link again goes on where they left off. */
function puzzleAt(
  query: URLSearchParams,
  carried: { title: string; text: string } | null,
  works: Work[],
): Work {
  const library = query.get("puzzle");
  const puzzle = library === null ? carried : lookUp("puzzle", { library });
  if (!puzzle) {
    throw new Error(
      query.has("work") ? ELSEWHERE : "the link names no puzzle that this release has",
    );
  }
  const [held, staircase] = [query.get("hold") === "1", query.get("grid") === "staircase"];
  const begun = works.find(
    (it) =>
      it.kind === "puzzle" &&
      it.text === puzzle.text &&
      it.held === held &&
      it.staircase === staircase,
  );
  return begun ?? newPuzzle(puzzle.title, puzzle.text, held, staircase);
}

/** A link never leads to a teacher's trial, so that the teacher sees what the class will. */
async function sheetAt(
  query: URLSearchParams,
  carried: { title: string; text: string } | null,
  works: Work[],
): Promise<Work> {
  const name = query.get("name");
  const sheet = name === null ? carried : lookUp("builtInSheet", { name });
  if (!sheet) {
    throw new Error(
      query.has("work")
        ? ELSEWHERE
        : "the link is cut short, or names no sheet that this release has",
    );
  }
  const attached = await attachedTo(query, sheet.text);
  const begun = works.find(
    (it) =>
      it.kind === "sheet" &&
      it.trialOf === null &&
      it.text === sheet.text &&
      JSON.stringify(it.attached) === JSON.stringify(attached),
  );
  return begun ?? newSheet({ ...sheet, attached });
}
