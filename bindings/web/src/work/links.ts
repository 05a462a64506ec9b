// Links that carry a puzzle, a program or a sheet. It all lies after the `#`, so no server sees it.
// Links are posted where they cannot be changed, so every later release must read these.

import { lookUp } from "../engine/module";
import type { ProgramWork, PuzzleWork, SheetSource } from "./format";

/** The most bytes of text in a link. A few bytes of a link could otherwise fill the memory. */
const MOST_BYTES = 1 << 20;
const TOO_LONG = "a link carries at most 1 MB of text; download the file and send that";

async function pack(text: string): Promise<string> {
  const blob = new Blob([text]);
  if (blob.size > MOST_BYTES) throw new Error(TOO_LONG);
  const packed = new Response(blob.stream().pipeThrough(new CompressionStream("deflate")));
  const bytes = Array.from(new Uint8Array(await packed.arrayBuffer()), (it) =>
    String.fromCharCode(it),
  );
  return btoa(bytes.join("")).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** `before` counts the bytes of the link's other texts. */
export async function unpack(packed: string, before = 0): Promise<string> {
  let size = before;
  const bounded = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      size += chunk.length;
      if (size > MOST_BYTES) controller.error();
      else controller.enqueue(chunk);
    },
  });
  try {
    const bytes = atob(packed.replaceAll("-", "+").replaceAll("_", "/"));
    const stream = new Blob([Uint8Array.from(bytes, (it) => it.charCodeAt(0))]).stream();
    const unpacked = stream.pipeThrough(new DecompressionStream("deflate")).pipeThrough(bounded);
    return await new Response(unpacked).text();
  } catch {
    throw new Error(
      size > MOST_BYTES ? TOO_LONG : "the link is cut short or damaged; ask for it again",
    );
  }
}

/** Returns the part of the link from the `#` on. */
export async function linkTo(work: PuzzleWork | ProgramWork): Promise<string> {
  const listed = lookUp("shelf", {}).grades.flatMap((grade) => grade.puzzles);
  const library = listed.find((it) => it.title === work.title)?.library ?? "";
  const isBuiltIn = work.kind === "puzzle" && lookUp("puzzle", { library })?.text === work.text;
  const query = new URLSearchParams(isBuiltIn ? { puzzle: library } : { title: work.title });
  if (work.kind === "puzzle" && work.held) query.set("hold", "1");
  if (work.kind === "puzzle" && work.staircase) query.set("grid", "staircase");
  if (!isBuiltIn) query.set("text", await pack(work.text));
  return `#/${work.kind === "puzzle" ? "solve" : "write"}?${query}`;
}

export function builtInName({ text }: SheetSource): string | undefined {
  const { sheets } = lookUp("shelf", {});
  return sheets.find(({ name }) => lookUp("builtInSheet", { name })?.text === text)?.name;
}

export async function linkToSheet(sheet: SheetSource): Promise<string> {
  const { title, text, attached } = sheet;
  const name = builtInName(sheet);
  if (name !== undefined && lookUp("builtInSheet", { name })?.title === title)
    return `#/sheet?${new URLSearchParams({ name })}`;
  const texts = [text, ...attached.map(([, contents]) => contents)];
  if (new Blob(texts).size > MOST_BYTES) throw new Error(TOO_LONG);
  // The text comes last, so that a link that is cut anywhere fails to unpack.
  const query = new URLSearchParams({ title });
  for (const [file, contents] of attached) query.append("file", `${file}:${await pack(contents)}`);
  query.set("text", await pack(text));
  return `#/sheet?${query}`;
}

/** Unpacks the files of a link to a sheet that has this text. */
export async function attachedTo(
  query: URLSearchParams,
  text: string,
): Promise<SheetSource["attached"]> {
  const attached: SheetSource["attached"] = [];
  let size = new Blob([text]).size;
  for (const file of query.getAll("file")) {
    const colon = file.lastIndexOf(":");
    const contents = await unpack(file.slice(colon + 1), size);
    size += new Blob([contents]).size;
    attached.push([file.slice(0, colon), contents]);
  }
  return attached;
}
