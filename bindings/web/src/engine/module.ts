// Loads the engine, and answers the requests that only look at text without leaving this thread.

import { XzReadableStream } from "xz-decompress";

import load, { Engine } from "../../generated/meno";
import { type Arguments, decode, encode, type Reply } from "./protocol";

/** These take time in proportion to their text, and do no reasoning. */
type Immediate =
  "shelf" | "puzzle" | "lesson" | "builtInSheet" | "highlight" | "gather" | "suggest";

let loaded: { module: WebAssembly.Module; engine: Engine } | undefined;

function instance(): NonNullable<typeof loaded> {
  if (!loaded) throw new Error("the engine has not been loaded");
  return loaded;
}

export async function loadEngine(address: string): Promise<void> {
  const { body, ok, status } = await fetch(address);
  if (!ok || !body) throw new Error(`its download failed with the status ${status}`);
  const bytes = await new Response(new XzReadableStream(body)).arrayBuffer();
  const module = await WebAssembly.compile(bytes);
  await load({ module_or_path: module });
  loaded = { module, engine: Engine.open() };
}

export function compiledModule(): WebAssembly.Module {
  return instance().module;
}

export function lookUp<T extends Immediate>(type: T, args: Arguments<T>): Reply<T> {
  return decode(instance().engine.handle(encode(type, args)));
}
