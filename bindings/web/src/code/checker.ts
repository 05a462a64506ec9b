// Lints and checks a program as it is typed, in a worker of its own.

import type { Progress, Reply } from "../engine/protocol";
import { Remote, Stopped } from "../engine/remote";
import type { ProgramWork } from "../work/format";
import { contentsOf } from "../work/storage";

/** The milliseconds without typing after which a check starts. */
const PAUSE = 350;

export type Checked = Reply<"check"> & { readsFiles: boolean };

export class Checker {
  readonly #remote = new Remote();
  readonly #work: ProgramWork;
  readonly #onResult: (result: Checked | Error) => void;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #isChecking = false;

  constructor(work: ProgramWork, onResult: (result: Checked | Error) => void) {
    [this.#work, this.#onResult] = [work, onResult];
  }

  /** Checks the text after a pause. A check of an older text is ended, as it may never finish. */
  schedule(pause = PAUSE): void {
    clearTimeout(this.#timer);
    if (this.#isChecking) this.#remote.stop();
    this.#timer = setTimeout(() => void this.#check(), pause);
  }

  /** Offers the words of the text as it was last checked. */
  async complete(typed: string): Promise<Reply<"complete"> | null> {
    return this.#isChecking ? null : this.#remote.call("complete", { typed }).catch(() => null);
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#remote.stop();
  }

  async #check(): Promise<void> {
    const { title: name, text, dialogue } = this.#work;
    const started = performance.now();
    this.#isChecking = true;
    try {
      let readsFiles = false;
      const onProgress = ({ read }: Progress) => (readsFiles ||= read.length > 0);
      const files = contentsOf(dialogue.files);
      const found = await this.#remote.call("check", { name, text }, { files, onProgress });
      this.#onResult({ ...found, readsFiles });
      // A long check may have taken much memory, which only a new worker gives back.
      if (performance.now() - started > 2_000) this.#remote.stop();
    } catch (failure) {
      if (failure instanceof Error && !(failure instanceof Stopped)) this.#onResult(failure);
    } finally {
      this.#isChecking = false;
    }
  }
}
