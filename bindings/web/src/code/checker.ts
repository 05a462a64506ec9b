// Checks a text as it is typed, in a worker of its own.

import type { Reply } from "../engine/protocol";
import { Remote, Stopped } from "../engine/remote";

/** The milliseconds without typing after which a check starts. */
const PAUSE = 350;

export class Checker<Result> {
  readonly #remote = new Remote();
  readonly #request: (remote: Remote) => Promise<Result>;
  readonly #onResult: (result: Result | Error) => void;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #isChecking = false;

  constructor(
    request: (remote: Remote) => Promise<Result>,
    onResult: (result: Result | Error) => void,
  ) {
    [this.#request, this.#onResult] = [request, onResult];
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
    const started = performance.now();
    this.#isChecking = true;
    try {
      this.#onResult(await this.#request(this.#remote));
      // A long check may have taken much memory, which only a new worker gives back.
      if (performance.now() - started > 2_000) this.#remote.stop();
    } catch (failure) {
      if (failure instanceof Error && !(failure instanceof Stopped)) this.#onResult(failure);
    } finally {
      this.#isChecking = false;
    }
  }
}
