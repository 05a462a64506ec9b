// Loads the engine, and shows the view that the address names.

import "../../../src/render/drawing/style.css";
import "./styles/theme.css";
import "./styles/page.css";
import "./styles/output.css";
import "./styles/gallery.css";
import "./styles/solve.css";
import "./styles/sheet.css";
import "./styles/bench.css";
import "./styles/print.css";

import { box, element, explained } from "./dom";
import { loadEngine } from "./engine/module";
import { offerThemes } from "./theme";
import { askView } from "./views/ask";
import { galleryView } from "./views/gallery";
import { readView } from "./views/read";
import { sheetView } from "./views/sheet";
import { solveView } from "./views/solve";
import type { View } from "./views/view";
import { writeView } from "./views/write";
import { fullAddressOf, VIEWS, workAt } from "./work/addresses";
import type { Work } from "./work/format";
import { loadContents, saves } from "./work/storage";

const main = document.querySelector("main") as HTMLElement;
let shown: { view: View; work: Work | null; address: string } | undefined;
let visits = 0;

function failureView(failure: unknown): View {
  const heading = element("h1", {}, "This could not be opened");
  const back = element("a", { href: "#/" }, "Go to the puzzles");
  return { root: box("page stack", heading, explained(failure), back) };
}

function viewOf(work: Work): View {
  if (work.kind === "puzzle") return solveView(work);
  if (work.kind === "reading") return readView(work);
  if (work.kind === "sheet") return sheetView(work);
  return work.kind === "session" ? askView(work) : writeView(work);
}

/** Names the link in the masthead under which a work belongs. */
function sectionOf(work: Work | null): string {
  if (work?.kind === "sheet") return work.trialOf === null ? VIEWS.puzzle : VIEWS.program;
  return VIEWS[!work || work.kind === "reading" ? "puzzle" : work.kind];
}

async function pinAddress(work: Work): Promise<void> {
  const address = await fullAddressOf(work);
  // The reader may have just left, and `hashchange` may be yet to come.
  if (work !== shown?.work || location.hash !== shown.address || address === shown.address) return;
  history.replaceState(null, "", address);
  shown.address = location.hash;
}

async function route(): Promise<void> {
  const [visit, address] = [++visits, location.hash];
  shown?.view.close?.();
  shown = undefined;
  let work: Work | null = null;
  let make: () => View;
  try {
    const found = (work = await workAt(address));
    if (found) await loadContents(found);
    make = found ? () => viewOf(found) : galleryView;
  } catch (failure) {
    make = () => failureView(failure);
  }
  if (visit !== visits) return;

  document.querySelector("dialog")?.close();
  document.getElementById("notices")?.replaceChildren();
  shown = { view: make(), work, address };
  main.replaceChildren(shown.view.root);
  document.title = work ? `${work.title} · meno` : "meno";
  for (const link of document.querySelectorAll<HTMLElement>("[data-view]")) {
    link.ariaCurrent = link.dataset.view === sectionOf(work) ? "page" : null;
  }
  scrollTo(0, 0);
  if (visit > 1) main.focus({ preventScroll: true });
  shown.view.start?.();
  // Until a work is stored, a reload needs the address that it came from.
  if (work && (work.revision > 0 || work.kind === "puzzle" || work.kind === "sheet"))
    await pinAddress(work);
}

async function start(): Promise<void> {
  offerThemes(document.getElementById("theme") as HTMLElement);
  const { href } = document.getElementById("engine") as HTMLLinkElement;
  await loadEngine(href);
  addEventListener("hashchange", () => void route());
  saves.addEventListener("saved", (event) => void pinAddress((event as CustomEvent<Work>).detail));
  // A file that misses its target would otherwise replace the page.
  for (const type of ["dragover", "drop"] as const) {
    addEventListener(type, (event) => {
      if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
    });
  }
  await route();
  // The single file has nothing to fetch. Where a browser refuses this, the site works while online.
  if (!href.startsWith("data:") && "serviceWorker" in navigator) {
    await navigator.serviceWorker.register("offline.js").catch(() => undefined);
  }
}

start().catch((failure: unknown) => {
  const advice = "Reload the page. It needs a recent browser, with WebAssembly turned on.";
  const heading = element("h1", {}, "meno could not be loaded");
  main.replaceChildren(box("page stack", heading, explained(failure), element("p", {}, advice)));
});
