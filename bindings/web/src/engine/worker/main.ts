// The worker, in which all the reasoning runs. It answers requests in order.

import { Engine, initSync } from "../../../generated/meno";
import { extend, type FromWorker, type Page, type Progress, type ToWorker } from "../protocol";

/** The milliseconds between two reports, so that many short statements do not flood the page. */
const INTERVAL = 40;

let engine: Engine | undefined;
let memory: WebAssembly.Memory | undefined;
let given = new Map<string, Blob>();
/** What the running request has written, which hides the given files of the same names. */
let own = new Map<string, Blob>();
let unsent: Progress | undefined;
let sentAt = 0;

function send(message: FromWorker): void {
  postMessage(message);
}

function progress(): Progress {
  return (unsent ??= { pieces: [], kept: [], read: [], written: [] });
}

function report(): void {
  if (unsent) send({ progress: unsent });
  unsent = undefined;
  sentAt = performance.now();
}

const page: Page = {
  read(name) {
    const file = own.get(name) ?? given.get(name);
    if (file && !own.has(name)) progress().read.push(name);
    return file && new Uint8Array(new FileReaderSync().readAsArrayBuffer(file));
  },
  write(name, contents) {
    const file = new Blob([contents]);
    own.set(name, file);
    progress().written.push([name, file]);
  },
  names: () => [...new Set([...given.keys(), ...own.keys()])],
  show: (piece) => void progress().pieces.push(piece),
  keep(start, end) {
    extend(progress().kept, [start, end]);
    page.tick();
  },
  tick() {
    if (unsent && performance.now() - sentAt >= INTERVAL) report();
  },
  memory: () => memory?.buffer.byteLength ?? 0,
};
Object.assign(self, { menoPage: page });

addEventListener("message", ({ data }: MessageEvent<ToWorker>) => {
  try {
    if ("module" in data) {
      memory = initSync(data).memory;
      engine = Engine.open();
    } else if (engine) {
      [given, own, sentAt] = [data.files, new Map<string, Blob>(), 0];
      const reply = engine.handle(data.request);
      report();
      send({ reply });
    }
  } catch (trap) {
    // The module is out of memory or of stack, and cannot be used again.
    engine = undefined;
    report();
    send({ crash: String(trap) });
  }
});
