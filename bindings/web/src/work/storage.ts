// Keeps works in the browser's IndexedDB.

import { type DBSchema, type IDBPDatabase, openDB } from "idb";

import { notify } from "../dom";
import { type FileRef, type Files, filesOf, FORMAT, newId, type Work } from "./format";

interface Schema extends DBSchema {
  works: { key: string; value: Work };
  contents: { key: string; value: Blob };
}

let opening: Promise<IDBPDatabase<Schema>> | undefined;
/** The contents of the files that this tab has added or loaded. */
const contents = new Map<string, Blob>();
/** The latest state of each work that this tab has yet to store. */
const unsaved = new Map<string, Work>();
let saving: Promise<void> | undefined;

/** Tells of a work that has just been stored, which may have given it a new id. */
export const saves = new EventTarget();

async function database(): Promise<IDBPDatabase<Schema>> {
  return (opening ??= openDB<Schema>("meno", 1, {
    upgrade(created) {
      created.createObjectStore("works", { keyPath: "id" });
      created.createObjectStore("contents");
    },
  }));
}

export function addContents(blob: Blob): FileRef {
  const id = newId();
  contents.set(id, blob);
  return { id, size: blob.size };
}

export function contentsOf(files: Files): Map<string, Blob> {
  const found = [...files].map(([name, { id }]) => [name, contents.get(id)] as const);
  return new Map(found.filter((file): file is [string, Blob] => file[1] !== undefined));
}

/** Lists the works, the latest first. A browser that stores nothing has none. */
export async function listWorks(): Promise<Work[]> {
  await saving;
  const all = await database().then(
    (opened) => opened.getAll("works"),
    () => [],
  );
  return all.filter(({ format }) => format <= FORMAT).sort((a, b) => b.modified - a.modified);
}

/** Fetches the contents of a work's files. */
export async function loadContents(work: Work): Promise<void> {
  for (const { id } of filesOf(work).filter(({ id }) => !contents.has(id))) {
    const blob = await (await database()).get("contents", id);
    if (blob) contents.set(id, blob);
  }
}

/** Stores a work at once. Changes that come during a save go together into the next one. */
export function save(work: Work): void {
  unsaved.set(work.id, work);
  saving ??= saveAll();
}

async function saveAll(): Promise<void> {
  for (const [id, work] of unsaved) {
    unsaved.delete(id);
    await store(work).catch((why: unknown) =>
      notify(`This browser is not keeping your work, so download or share it. (${String(why)})`),
    );
  }
  saving = undefined;
}

async function store(work: Work): Promise<void> {
  const transaction = (await database()).transaction(["works", "contents"], "readwrite");
  const [works, blobs] = [transaction.objectStore("works"), transaction.objectStore("contents")];
  const write = async () => {
    const stored = await works.get(work.id);
    if (stored && stored.revision !== work.revision) {
      work.id = newId();
      notify("Another tab has changed this work, so this tab goes on in a copy. Both are kept.");
    }
    work.modified = Date.now();
    const files = filesOf(work);
    await works.put({ ...work, revision: work.revision + 1 });
    for (const { id } of files) {
      const blob = contents.get(id);
      if (blob && !(await blobs.getKey(id))) await blobs.put(blob, id);
    }
  };
  await Promise.all([write(), transaction.done]);
  work.revision += 1;
  saves.dispatchEvent(new CustomEvent("saved", { detail: work }));
}

/** Deletes a work, and the contents that no other work has. */
export async function remove(work: Work): Promise<void> {
  const transaction = (await database()).transaction(["works", "contents"], "readwrite");
  const [works, blobs] = [transaction.objectStore("works"), transaction.objectStore("contents")];
  await works.delete(work.id);
  const used = new Set((await works.getAll()).flatMap(filesOf).map(({ id }) => id));
  for (const id of await blobs.getAllKeys()) if (!used.has(id)) await blobs.delete(id);
  await transaction.done;
}
