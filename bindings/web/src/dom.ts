// Builds elements. A string always becomes text, and only the engine's HTML is ever parsed.

import { type Html, Refusal } from "./engine/protocol";
import { Crash, Stopped } from "./engine/remote";

type Child = Node | string | false | null | undefined;
type Tags = HTMLElementTagNameMap;

export function element<T extends keyof Tags>(
  tag: T,
  properties: Partial<Omit<Tags[T], "style">> = {},
  ...children: Child[]
): Tags[T] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child): child is Node | string => Boolean(child)));
  return made;
}

export function box(className: string, ...children: Child[]): HTMLDivElement {
  return element("div", { className }, ...children);
}

export function button(label: string, onclick: () => unknown, className = ""): HTMLButtonElement {
  return element("button", { type: "button", className, onclick }, label);
}

export function drawn(html: Html): DocumentFragment {
  const template = document.createElement("template");
  // eslint-disable-next-line no-restricted-properties
  template.innerHTML = html;
  return template.content;
}

export function download(name: string, contents: Blob | string): void {
  // With any other type, a browser might show the file as a page of this origin.
  const href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Puts a message under the masthead, until it is dismissed or the view changes. */
export function notify(message: string | Node): void {
  const notice = box("notice", element("div", {}, message));
  notice.append(button("Dismiss", () => notice.remove(), "quiet"));
  document.getElementById("notices")?.replaceChildren(notice);
}

/** Says why some work did not finish. */
export function explained(failure: unknown): Node {
  if (failure instanceof Refusal) return drawn(failure.html);
  const words =
    failure instanceof Stopped
      ? "Stopped."
      : failure instanceof Crash
        ? "That needed more memory than the browser allows."
        : `That did not work: ${failure instanceof Error ? failure.message : String(failure)}.`;
  return element("p", {}, words);
}

/** Shows that work is under way, with a way to stop it. Brief work shows nothing. */
export function waiting(words: string, stop: () => void): HTMLElement {
  return box("waiting", element("p", { role: "status" }, words), button("Stop", stop));
}

export function dialog(title: string, ...children: Child[]): HTMLDialogElement {
  const made = element("dialog", { ariaLabel: title, onclose: () => made.remove() });
  const close = button("Close", () => made.close(), "quiet");
  made.append(box("bar", element("h2", {}, title), close), box("stack", ...children));
  document.body.append(made);
  made.showModal();
  return made;
}
