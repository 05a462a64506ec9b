#!/usr/bin/env node
// `meno run --format plain --keep-going FILE`, with the site's WebAssembly as the engine.
// It lets the conformance cases be run against that build.

import { readdirSync, readFileSync, writeFileSync, writeSync } from "node:fs";

import { Engine, initSync } from "../generated/meno.js";

const USAGE = "run --format plain --keep-going";
const file = process.argv.at(-1);
if (process.argv.slice(2, -1).join(" ") !== USAGE) {
  writeSync(2, `usage: meno.js ${USAGE} FILE\n`);
  process.exit(2);
}

const { memory } = initSync({
  module: readFileSync(new URL("../generated/meno_bg.wasm", import.meta.url)),
});
const menoPage = {
  /** @param {string} name */
  read(name) {
    try {
      return readFileSync(name === "-" ? 0 : name);
    } catch {
      return undefined;
    }
  },
  write: writeFileSync,
  names: () => readdirSync("."),
  /** @param {string} lines */
  show: (lines) => void process.stdout.write(lines),
  keep() {},
  tick() {},
  memory: () => memory.buffer.byteLength,
};
Object.assign(globalThis, { menoPage });

const reply = JSON.parse(Engine.open().handle(JSON.stringify({ type: "plain", file })));
if ("error" in reply) writeSync(2, `${reply.error}\n`);
process.exitCode = reply.ok === false ? 0 : 1;
