// A dialogue on the page: what has been said, the question that is open, and the prompt.

import { box, button, download, drawn, element } from "../dom";
import { lookUp } from "../engine/module";
import type { Entry, Html } from "../engine/protocol";
import type { Dialogue, Exchange } from "../work/format";
import { contentsOf } from "../work/storage";
import { Prompt } from "./prompt";
import { Session } from "./session";

const MOST_HISTORY = 500;
/** The most characters at the prompt, whose lines are gathered on the page's own thread. */
const MOST_TYPED = 100_000;
const ACTIVITIES = {
  idle: "",
  running: "Working…",
  rebuilding: "Running the earlier statements again…",
};

interface Hooks {
  /** What stands above the first exchange. */
  opening: Node;
  /** The script of a lesson. */
  script?: string;
  onChange: () => void;
  onUpdate?: () => void;
  onBegin?: (entry: Entry) => void;
}

/** An exchange on the page, with the pieces that it has been given so far. */
interface Shown {
  root: HTMLElement;
  output: HTMLElement;
  foot: HTMLElement;
  pieces: Html[];
}

export class Console {
  readonly root: HTMLElement;
  readonly session: Session;
  readonly prompt: Prompt;
  readonly #log: HTMLElement;
  readonly #shown = new Map<Exchange, Shown>();
  readonly #question = box("consulting");
  readonly #label = element("span", { className: "label" });
  readonly #status = element("span", { className: "muted", role: "status" });
  readonly #busy: HTMLElement;
  #questionShown: Dialogue["asking"] | undefined;

  constructor(dialogue: Dialogue, { opening, script, onChange, onUpdate, onBegin }: Hooks) {
    this.session = new Session(dialogue, {
      script: script ?? "",
      onBegin,
      onUpdate: (isWorthSaving) => {
        if (isWorthSaving) onChange();
        this.#draw();
        onUpdate?.();
      },
    });
    this.prompt = new Prompt(dialogue.history, dialogue.draft, {
      onEdit(text) {
        dialogue.draft = text.slice(0, MOST_TYPED);
        onChange();
      },
      complete: (typed) =>
        dialogue.asking ? Promise.resolve(null) : this.session.inspect("complete", { typed }),
      enter: (text) => this.#enter(text),
    });
    this.#log = element(
      "div",
      { className: "log", role: "log", ariaLabel: "Dialogue", tabIndex: 0 },
      opening,
    );
    this.#busy = box(
      "busy",
      this.#status,
      button("Stop", () => this.#stop(), "danger"),
    );
    const earlier = button("↑", () => this.prompt.recall(1), "quiet touch-only");
    earlier.ariaLabel = "Earlier statement";
    const send = button("Enter", () => this.prompt.enter(), "primary");
    const entry = box("entry", this.#label, this.prompt.root, earlier, send);
    this.root = box("console", this.#log, this.#question, this.#busy, entry);
    this.root.addEventListener("keydown", (event) => {
      const isCopying = getSelection()?.isCollapsed === false;
      if (event.ctrlKey && event.key === "c" && !isCopying) this.#stop();
    });
  }

  start(): void {
    this.session.resume();
  }

  close(): void {
    this.session.close();
    this.prompt.close();
  }

  /** Runs statements as if they had been typed. */
  type(text: string): void {
    this.#enter(text);
  }

  #stop(): void {
    if (this.#busy.contains(document.activeElement)) this.prompt.focus();
    this.session.stop();
  }

  #enter(text: string): "taken" | "unfinished" | "busy" {
    const { asking, history } = this.session.dialogue;
    if (asking) {
      this.session.reply(text);
      return "taken";
    }
    if (text.length > MOST_TYPED) {
      this.#log.append(
        element(
          "p",
          { className: "remark" },
          "That is too long for the prompt. Run it in Write, or add it as a file.",
        ),
      );
      this.#log.scrollTop = this.#log.scrollHeight;
      return "busy";
    }
    const { open, entries } = lookUp("gather", { text });
    if (open) return "unfinished";
    if (entries.length === 0) return "taken";
    if (history.at(-1) !== text.trim()) history.push(text.trim());
    history.splice(0, history.length - MOST_HISTORY);
    this.session.enter(entries);
    return "taken";
  }

  #draw(): void {
    const { dialogue, activity, prompt } = this.session;
    const current = new Set(dialogue.exchanges);
    for (const [exchange, { root }] of this.#shown) {
      if (!current.has(exchange) && this.#shown.delete(exchange)) root.remove();
    }
    const hasNews = dialogue.exchanges.map((it) => this.#drawExchange(it)).includes(true);
    this.#label.replaceChildren(dialogue.asking ? "" : drawn(prompt));
    this.#busy.hidden = activity === "idle";
    const { length } = dialogue.waiting;
    const status = ACTIVITIES[activity] + (length > 0 ? ` (${length} to follow)` : "");
    if (this.#status.textContent !== status) this.#status.textContent = status;
    const hasNewQuestion = dialogue.asking && dialogue.asking !== this.#questionShown;
    this.#drawQuestion(dialogue.asking);
    // The start of a long answer stays in view.
    const latest = this.#log.lastElementChild;
    if ((hasNews || hasNewQuestion) && latest instanceof HTMLElement) {
      this.#log.scrollTop = dialogue.asking ? this.#log.scrollHeight : latest.offsetTop - 8;
    }
  }

  /** Returns whether there was anything new to draw. */
  #drawExchange(exchange: Exchange): boolean {
    const known = this.#shown.get(exchange);
    const shown = known ?? this.#add(exchange);
    const { pieces, written, remark } = exchange;
    const footLength = written.length + (remark ? 1 : 0);
    const isPrefix = shown.pieces.every((piece, at) => piece === pieces[at]);
    if (
      known &&
      isPrefix &&
      shown.pieces.length === pieces.length &&
      shown.foot.childElementCount === footLength
    ) {
      return false;
    }
    if (!isPrefix) shown.output.replaceChildren();
    shown.output.append(drawn(pieces.slice(isPrefix ? shown.pieces.length : 0).join("") as Html));
    shown.pieces = [...pieces];
    shown.foot.replaceChildren(
      ...written.map((name) => button(`Download ${name}`, () => this.#download(name))),
    );
    if (remark) shown.foot.append(element("p", { className: "remark" }, remark));
    return true;
  }

  #add(exchange: Exchange): Shown {
    const [output, foot] = [box("output"), box("row")];
    const echo =
      exchange.echo &&
      box(
        "echo",
        drawn(exchange.prompt ?? ("" as Html)),
        element("span", {}, drawn(exchange.echo)),
      );
    const shown = { root: box("exchange", echo, output, foot), output, foot, pieces: [] };
    this.#log.append(shown.root);
    this.#shown.set(exchange, shown);
    return shown;
  }

  #download(name: string): void {
    const contents = contentsOf(this.session.dialogue.files).get(name);
    if (contents) download(name, contents);
  }

  #drawQuestion(asking: Dialogue["asking"]): void {
    if (asking === this.#questionShown) return;
    this.#questionShown = asking;
    if (this.#question.querySelector(":focus-visible")) this.prompt.focus();
    this.#question.hidden = !asking;
    if (!asking) return this.#question.replaceChildren();
    const { prompt, hint, options } = asking.question;
    const replies = options.map((line) => button(line, () => this.session.reply(line)));
    const stop = button("Stop", () => this.#stop(), "danger");
    const asked = element("p", { role: "alert" }, drawn(prompt));
    this.#question.replaceChildren(asked, box("chips", ...replies, stop), drawn(hint));
  }
}
