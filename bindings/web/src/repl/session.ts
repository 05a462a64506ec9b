// Runs texts in a worker, and keeps the record from which its knowledge base can be rebuilt.

import {
  type Entry,
  extend,
  type Html,
  type Job,
  type Progress,
  Refusal,
  type Reply,
} from "../engine/protocol";
import { Crash, Remote, Stopped } from "../engine/remote";
import type { Dialogue, Exchange, Step } from "../work/format";
import { addContents, contentsOf } from "../work/storage";

/** The oldest exchanges are dropped beyond this many, or this many characters of HTML. */
const MOST_EXCHANGES = 300;
const MOST_HTML = 1_500_000;
const KEPT = "That statement changed nothing, and all before it is kept.";

interface Hooks {
  /** The script of a lesson, which may carry replies. */
  script: string;
  onUpdate: (isWorthSaving: boolean) => void;
  onBegin?: (entry: Entry) => void;
}

export class Session {
  /** The prompt, which shows the open assumptions. */
  prompt = "" as Html;
  readonly dialogue: Dialogue;
  readonly #remote = new Remote();
  readonly #hooks: Hooks;
  /** A job that goes on in the latest exchange, before any entry that is waiting. */
  #urgent: Job | undefined;
  #activity: "idle" | "rebuilding" | "running" = "idle";
  #isClosed = false;

  constructor(dialogue: Dialogue, hooks: Hooks) {
    [this.dialogue, this.#hooks] = [dialogue, hooks];
  }

  get activity(): "idle" | "rebuilding" | "running" {
    return this.#activity;
  }

  /** Rebuilds the base now, and not when it is next needed. */
  resume(): void {
    if (this.dialogue.isRunning) this.#abandon(`The page was left while this ran. ${KEPT}`);
    void this.#work();
  }

  enter(entries: Entry[]): void {
    this.dialogue.waiting = this.dialogue.waiting.concat(entries);
    this.#hooks.onUpdate(true);
    void this.#work();
  }

  /** Runs a program in an empty base. */
  restart(name: string, text: string): void {
    this.#remote.stop(new Superseded());
    Object.assign(this.dialogue, { steps: [], exchanges: [], asking: null, waiting: [] });
    this.#urgent = { text, name, start: 0, replies: [] };
    void this.#work();
  }

  /** Replies to the question, by running its statement again. */
  reply(line: string): void {
    if (!this.dialogue.asking) return;
    const { job, question } = this.dialogue.asking;
    const replies = [...(job.start === question.start ? job.replies : []), line];
    const { pieces } = this.#latest();
    pieces.length = Math.max(0, pieces.length - question.provisional);
    this.dialogue.asking = null;
    this.#urgent = { ...job, start: question.start, replies };
    void this.#work();
  }

  stop(): void {
    if (this.#activity !== "idle") return this.#remote.stop();
    if (!this.dialogue.asking) return;
    this.dialogue.asking = null;
    this.#abandon(`Stopped. ${KEPT}`);
    this.#hooks.onUpdate(true);
  }

  close(): void {
    this.#isClosed = true;
    this.#remote.stop(new Superseded());
  }

  /** Asks about the base. There is no answer while it is busy, or has yet to be rebuilt. */
  async inspect<T extends "complete" | "mechanism">(
    type: T,
    args: T extends "complete" ? { typed: string } : object,
  ): Promise<Reply<T> | null> {
    if (this.#activity !== "idle" || !this.#remote.isAlive) return null;
    return this.#remote.call(type, args).catch(() => null);
  }

  #begin(heading: Pick<Exchange, "prompt" | "echo">): void {
    const { exchanges } = this.dialogue;
    let size = exchanges.flatMap((it) => it.pieces).reduce((sum, it) => sum + it.length, 0);
    while (exchanges.length >= MOST_EXCHANGES || size > MOST_HTML) {
      size -= exchanges.shift()?.pieces.join("").length ?? size;
    }
    exchanges.push({ ...heading, pieces: [], written: [] });
  }

  #latest(): Exchange {
    if (this.dialogue.exchanges.length === 0) this.#begin({});
    return this.dialogue.exchanges.at(-1) as Exchange;
  }

  /** Takes the job to run next, and starts its exchange. */
  #next(): Job | undefined {
    const urgent = this.#urgent;
    this.#urgent = undefined;
    const entry = urgent || this.dialogue.asking ? undefined : this.dialogue.waiting.shift();
    if (!entry) return urgent;
    this.#begin(entry.narration ? {} : { prompt: this.prompt, echo: entry.echo });
    this.#hooks.onBegin?.(entry);
    return { text: entry.text, start: 0, replies: [] };
  }

  async #work(): Promise<void> {
    if (this.#activity !== "idle") return;
    for (;;) {
      const job = this.#remote.isAlive ? this.#next() : undefined;
      if (!job && this.#remote.isAlive) break;
      this.#activity = job ? "running" : "rebuilding";
      this.dialogue.isRunning = job !== undefined;
      const done = job ? this.#run(job) : this.#rebuild();
      this.#hooks.onUpdate(job !== undefined);
      try {
        await done;
      } catch (failure) {
        if (this.#isClosed) return;
        if (failure instanceof Superseded) continue;
        this.#report(failure, job !== undefined);
        // Trying again at once would only fail again, or undo the user's stop.
        if (!job) break;
      }
      this.dialogue.isRunning = false;
      if (job) this.#hooks.onUpdate(true);
    }
    this.#activity = "idle";
    this.#hooks.onUpdate(false);
  }

  /** Drops the entries that are waiting, and says so after these words. */
  #abandon(words: string): void {
    const { length } = this.dialogue.waiting.splice(0);
    const dropped = length === 1 ? "The entry after it was" : `The ${length} entries after it were`;
    this.#latest().remark = (length > 0 ? `${words} ${dropped} not run.` : words).trim();
    this.#urgent = undefined;
    this.dialogue.isRunning = false;
  }

  #report(failure: unknown, wasRunning: boolean): void {
    if (!wasRunning) {
      this.#remote.stop();
      this.#begin({});
    }
    if (failure instanceof Refusal) {
      this.#latest().pieces.push(failure.html);
      return this.#abandon("");
    }
    const cause =
      failure instanceof Stopped
        ? "Stopped."
        : failure instanceof Crash
          ? "That needed more memory than the browser allows."
          : `That did not work: ${String(failure)}.`;
    const sequel = "The earlier statements are kept, and will be run again before the next one.";
    this.#abandon(`${cause} ${wasRunning ? KEPT : sequel}`);
  }

  async #rebuild(): Promise<void> {
    // Only a statement that fails this time shows anything.
    const onProgress = ({ pieces }: Progress) => {
      if (pieces.length === 0) return;
      this.#begin({});
      Object.assign(this.#latest(), {
        pieces,
        remark: "That earlier statement failed when it was run again.",
      });
    };
    const prompts = await Promise.all([
      this.#remote.call("begin", { script: this.#hooks.script }),
      ...this.dialogue.steps.map(({ job, kept, files }) =>
        this.#remote.call("replay", { job, kept }, { files: contentsOf(files), onProgress }),
      ),
    ]);
    this.prompt = prompts.at(-1) ?? this.prompt;
  }

  async #run(job: Job): Promise<void> {
    const { dialogue } = this;
    const [exchange, given] = [this.#latest(), new Map(dialogue.files)];
    const step: Step = { job, kept: [], files: new Map() };
    const onProgress = ({ pieces, kept, read, written }: Progress) => {
      if (step.kept.length === 0 && kept.length > 0) dialogue.steps.push(step);
      for (const range of kept) extend(step.kept, range);
      for (const [name, file] of given) if (read.includes(name)) step.files.set(name, file);
      for (const [name, contents] of written) {
        dialogue.files.set(name, addContents(contents));
        if (!exchange.written.includes(name)) exchange.written.push(name);
      }
      exchange.pieces.push(...pieces);
      this.#hooks.onUpdate(true);
    };
    const { prompt, question, spent } = await this.#remote.call("run", job, {
      files: contentsOf(given),
      onProgress,
    });
    this.prompt = prompt;
    dialogue.asking = question && { job, question };
    // A module never gives memory back, so only a new one has room again.
    if (!spent) return;
    this.#remote.stop();
    this.#abandon("");
  }
}

/** The work was ended because its result is no longer wanted. */
class Superseded extends Stopped {}
