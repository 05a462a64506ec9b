// The page's handle on a worker.

import { compiledModule } from "./module";
import {
  type Arguments,
  decode,
  encode,
  type FromWorker,
  type Progress,
  type Reply,
  type Requests,
  type ToWorker,
} from "./protocol";
import EngineWorker from "./worker/main?worker&inline";

/** The worker was ended on purpose. */
export class Stopped extends Error {}

/** The worker ran out of memory or of stack. */
export class Crash extends Error {}

interface Options {
  files?: Map<string, Blob>;
  onProgress?: (progress: Progress) => void;
}

interface Call extends Options {
  resolve: (json: string) => void;
  reject: (why: Error) => void;
}

/** A worker is started when it is needed. After a stop or a crash, the next one starts empty. */
export class Remote {
  #worker: Worker | undefined;
  #calls: Call[] = [];

  /** Whether a worker is there, with the state that earlier requests left. */
  get isAlive(): boolean {
    return this.#worker !== undefined;
  }

  get isBusy(): boolean {
    return this.#calls.length > 0;
  }

  async call<T extends keyof Requests>(
    type: T,
    args: Arguments<T>,
    options: Options = {},
  ): Promise<Reply<T>> {
    const json = await new Promise<string>((resolve, reject) => {
      const files = options.files ?? new Map<string, Blob>();
      this.#worker ??= this.#start();
      this.#calls.push({ ...options, resolve, reject });
      this.#worker.postMessage({ request: encode(type, args), files } satisfies ToWorker);
    });
    return decode(json);
  }

  stop(why: Error = new Stopped()): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    for (const call of this.#calls.splice(0)) call.reject(why);
  }

  #start(): Worker {
    const worker = new EngineWorker();
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      if (worker !== this.#worker) return;
      if ("progress" in data) this.#calls[0]?.onProgress?.(data.progress);
      else if ("reply" in data) this.#calls.shift()?.resolve(data.reply);
      else this.stop(new Crash(data.crash));
    };
    worker.onerror = ({ message }) => this.stop(new Error(`its worker did not start (${message})`));
    worker.postMessage({ module: compiledModule() } satisfies ToWorker);
    return worker;
  }
}
