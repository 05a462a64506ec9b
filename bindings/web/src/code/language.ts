// CodeMirror's extensions for meno's language. The engine supplies the colours and the words.

import {
  acceptCompletion,
  autocompletion,
  type CompletionContext,
  completionKeymap,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { type Extension, Prec } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  keymap,
  ViewPlugin,
  type ViewUpdate,
} from "@codemirror/view";

import { lookUp } from "../engine/module";
import type { Reply } from "../engine/protocol";

/** Colouring starts this far before the view, to catch a statement that began above it. */
const CONTEXT = 5_000;
/** The most characters that are coloured at once, since that happens on the page's own thread. */
const MOST_COLOURED = 30_000;

/** As in a terminal, Tab takes a word and Enter does not. With no word on offer, Tab moves on. */
const COMPLETION_KEYS = [
  { key: "Tab", run: acceptCompletion },
  ...completionKeymap.filter(({ key }) => key !== "Enter"),
];

export type Completer = (typed: string) => Promise<Reply<"complete"> | null>;

function colours({ state: { doc }, visibleRanges }: EditorView): DecorationSet {
  const first = visibleRanges[0]?.from ?? 0;
  const start =
    first < CONTEXT ? 0 : Math.max(doc.lineAt(first - CONTEXT).from, first - 2 * CONTEXT);
  const end = Math.min(visibleRanges.at(-1)?.to ?? 0, start + MOST_COLOURED);
  const pieces = lookUp("highlight", { text: doc.sliceString(start, end) });
  return Decoration.set(
    pieces.map(([from, to, style]) =>
      Decoration.mark({ class: style }).range(start + from, start + to),
    ),
  );
}

const colouring = ViewPlugin.define(
  (view) => ({
    decorations: colours(view),
    update(update: ViewUpdate) {
      if (update.docChanged || update.viewportChanged) this.decorations = colours(update.view);
    },
  }),
  { decorations: (plugin) => plugin.decorations },
);

export function language(complete: Completer): Extension {
  const source = async ({ state, pos, explicit }: CompletionContext) => {
    const found = await complete(state.sliceDoc(Math.max(0, pos - CONTEXT), pos));
    if (!found || (found.length === 0 && !explicit)) return null;
    const options = found.candidates.map((apply) => ({ label: apply.trimEnd(), apply }));
    return { from: pos - found.length, options, filter: false };
  };
  return [
    colouring,
    autocompletion({ override: [source], icons: false, defaultKeymap: false }),
    Prec.highest(keymap.of(COMPLETION_KEYS)),
  ];
}

/** What any text needs, whether or not it is code. */
export function editing(label: string): Extension {
  return [
    history(),
    keymap.of([...defaultKeymap, ...historyKeymap]),
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
  ];
}
