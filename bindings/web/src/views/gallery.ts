// The first screen: the built-in puzzles by grade, a new puzzle, sheets, and the reader's own work.

import { box, button, element, explained, waiting } from "../dom";
import { lookUp } from "../engine/module";
import type { Shelf } from "../engine/protocol";
import { Remote } from "../engine/remote";
import { addressOf, open, openStarterSheet } from "../work/addresses";
import { newPuzzle, type Work } from "../work/format";
import { listWorks, remove } from "../work/storage";
import type { View } from "./view";

/** How many works are listed before the rest fold away. */
const RECENT = 3;
const KINDS = { program: "Program", session: "Dialogue", reading: "Puzzle in English" };

export function galleryView(): View {
  const shelf = lookUp("shelf", {});
  const remote = new Remote();
  const own = element("section", { className: "own-work", hidden: true });
  const introduction = box(
    "introduction",
    element("h1", {}, "Work it out, and say why."),
    element(
      "p",
      {},
      "Pick a puzzle and mark its grid. A tutor checks each mark and the reason that you give for it. " +
        "Everything runs in this page, and your work stays in this browser.",
    ),
    element(
      "p",
      {},
      "Have one of your own? ",
      element("a", { href: "#/read" }, "Paste a puzzle"),
      " in English, and meno makes a lesson of it.",
    ),
    element(
      "p",
      {},
      "Setting homework? ",
      button("Write a sheet", openStarterSheet, "link"),
      " of exercises, and share it as a link.",
    ),
  );
  const grades = shelf.grades.map((grade, at) => gradeSection(grade, at, shelf.grades.length));
  return {
    root: box(
      "page gallery",
      introduction,
      own,
      ...grades,
      inventor(shelf.sides, remote),
      sheetSection(shelf.sheets),
    ),
    start: () => void listOwn(own),
    close: () => remote.stop(),
  };
}

function card(href: string, title: string, subject: string): HTMLElement {
  const words = [element("strong", {}, title), element("span", {}, subject)];
  return element("a", { className: "card", href }, ...words);
}

function sheetSection(sheets: Shelf["sheets"]): HTMLElement {
  const cards = sheets.map(({ name, title, subject }) =>
    card(`#/sheet?name=${name}`, title, subject),
  );
  const heading = element("h2", {}, "Sheets of exercises");
  return element("section", {}, heading, box("cards", ...cards));
}

function gradeSection(grade: Shelf["grades"][number], level: number, levels: number): HTMLElement {
  const pips = Array.from({ length: levels }, (_, at) =>
    element("i", { className: at <= level ? "on" : "" }),
  );
  const cards = grade.puzzles.map(({ library, title, subject }) =>
    card(`#/solve?puzzle=${library}`, title, subject),
  );
  const heading = element("h2", {}, grade.name, element("span", { className: "pips" }, ...pips));
  return element("section", {}, heading, box("cards", ...cards));
}

function inventor(sides: number[], remote: Remote): HTMLElement {
  const side = (value: number) =>
    element(
      "select",
      {},
      ...sides.map((it) => new Option(String(it), undefined, false, it === value)),
    );
  const [people, attributes] = [side(4), side(3)];
  const status = box("");
  const invent = async () => {
    if (remote.isBusy) return;
    status.replaceChildren(waiting("Making up a puzzle…", () => remote.stop()));
    try {
      const seed = crypto.getRandomValues(new Uint32Array(1))[0] ?? 0;
      const order = { people: Number(people.value), attributes: Number(attributes.value), seed };
      const { title, text } = await remote.call("invent", order);
      open(newPuzzle(title, text, false));
    } catch (failure) {
      status.replaceChildren(explained(failure));
    }
  };
  const form = box(
    "row",
    element("label", { className: "row" }, "People", people),
    element("label", { className: "row" }, "Attributes", attributes),
    button("Make one up", invent, "primary"),
  );
  const about = element("p", {}, "It has one solution, and no clue to spare.");
  return element(
    "section",
    {},
    element("h2", {}, "A new puzzle"),
    box("card stack", about, form, status),
  );
}

function describe(work: Work): string {
  const when = new Date(work.modified).toLocaleString([], {
    dateStyle: "medium",
    timeStyle: "short",
  });
  if (work.kind === "sheet")
    return `${work.trialOf === null ? "Sheet" : "Trial of a sheet"} · ${when}`;
  if (work.kind !== "puzzle") return `${KINDS[work.kind]} · ${when}`;
  return `${work.finished ? "Finished" : "Begun"}${work.held ? ", verdicts held" : ""} · ${when}`;
}

async function listOwn(section: HTMLElement): Promise<void> {
  const rows = (await listWorks()).map((work) => {
    const erase = button("Delete", async () => {
      if (!confirm(`Delete "${work.title}"? That cannot be undone.`)) return;
      await remove(work);
      await listOwn(section);
    });
    Object.assign(erase, { className: "quiet", ariaLabel: `Delete ${work.title}` });
    const link = element("a", { href: addressOf(work) }, work.title);
    return element("li", {}, link, element("span", { className: "muted" }, describe(work)), erase);
  });
  const older = rows.splice(RECENT);
  const summary = element("summary", {}, `${older.length} more`);
  section.hidden = rows.length === 0;
  section.replaceChildren(
    element("h2", {}, "Your work"),
    box(
      "card",
      element("ul", {}, ...rows),
      older.length > 0 && element("details", {}, summary, element("ul", {}, ...older)),
    ),
  );
}
