// Measures the built site in Chromium, and fails if a figure passes its bound.
//
//     cargo bench --bench datalog -- dense ancestors --write FOLDER
//     npm run bench -- FOLDER ../../target/release/meno

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";

import { launch, serve } from "./site.js";

/** @typedef {import("playwright-core").Page} Page */

const ROUNDS = 5;
const [folder, native] = process.argv.slice(2);
if (!folder || !native) throw new Error("usage: npm run bench -- FOLDER MENO");
const site = await serve();

/**
 * Opens an address in a new browser, so that no compiled code is left from another round.
 * @template T
 * @param {string} hash
 * @param {(page: Page) => Promise<T>} use
 */
async function fresh(hash, use) {
  const browser = await launch();
  try {
    const page = await browser.newPage();
    await page.goto(site.address + hash);
    await page.locator("h1").waitFor();
    return await use(page);
  } finally {
    await browser.close();
  }
}

/**
 * Clicks a button, and gives the milliseconds until the page has changed to show some words.
 * @param {Page} page
 * @param {string} name
 * @param {string} selector
 * @param {string} pattern
 */
function timed(page, name, selector, pattern) {
  return page.getByRole("button", { name, exact: true }).evaluate(
    (button, { selector, pattern }) =>
      /** @type {Promise<number>} */ (
        new Promise((resolve) => {
          const start = performance.now();
          const observer = new MutationObserver(() => {
            if (!new RegExp(pattern).test(document.querySelector(selector)?.textContent ?? ""))
              return;
            observer.disconnect();
            resolve(performance.now() - start);
          });
          observer.observe(document.body, { childList: true, subtree: true });
          /** @type {HTMLElement} */ (button).click();
        })
      ),
    { selector, pattern },
  );
}

/** @param {Page} page @param {string} text */
async function fill(page, text) {
  await page.getByRole("textbox", { name: "Prompt" }).fill(text);
}

/** @param {string} figure @param {number} value @param {string} unit @param {number} [most] */
function report(figure, value, unit, most) {
  const isOver = most !== undefined && value > most;
  const bound = most === undefined ? "" : `${most} ${unit}${isOver ? ", which is passed" : ""}`;
  console.log(`| ${figure} | ${Number(value.toPrecision(3))} ${unit} | ${bound} |`);
  if (isOver) process.exitCode = 1;
}

/** @param {number[]} values */
function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}

console.log("| Figure | Measured | Bound |\n|---|---|---|");
const shown = await fresh("", async (page) => {
  const now = await page.evaluate(() => performance.now());
  await page.evaluate(() => navigator.serviceWorker.ready);
  return now;
});
report("The first visit, with the copy for use offline", site.bytesSent() / 1e6, "MB", 2);
report("The gallery is shown", shown, "ms");

// At each step of the solution, one open cell in five is marked.
const marks = await fresh("#/solve?puzzle=zebra", async (page) => {
  const times = [];
  await page.getByText("Step 1").waitFor();
  while (await page.getByRole("button", { name: "Show me" }).isVisible()) {
    const open = await page.locator('[aria-label$=": open"]').elementHandles();
    for (const cell of open.filter((_, at) => (at + times.length) % 5 === 0)) {
      await cell.dispatchEvent("click");
      times.push(await timed(page, times.length % 2 ? "● Yes" : "× No", ".selection[hidden]", ""));
    }
    await timed(page, "Show me", ".reply", "\\S");
  }
  return times;
});
report(`A mark on the zebra's grid: the median of ${marks.length}`, median(marks), "ms");
report("A mark on the zebra's grid: the slowest", Math.max(...marks), "ms", 100);

const stop = await fresh("#/ask", async (page) => {
  await fill(
    page,
    "set n = {1..3000}. ask member(n, ?x), unless (member(n, ?y), member(n, ?z), ?x + ?y + ?z < 0)",
  );
  await page.keyboard.press("Enter");
  await page.getByText("Working…").waitFor();
  await timed(page, "Stop", ".log", "Stopped");
  await fill(page, "ask member(n, 7)");
  return timed(page, "Enter", ".log", "Yes");
});
report("The first answer after a stop", stop, "ms", 1000);

for (const name of ["dense", "ancestors"]) {
  const file = join(folder, `${name}.kb`);
  const answer = readFileSync(join(folder, `${name}.answers`), "utf8").trim();
  const [own, web] = /** @type {[number[], number[]]} */ ([[], []]);
  for (let round = 0; round < ROUNDS; round++) {
    const start = performance.now();
    const printed = execFileSync(native, ["run", file], { encoding: "utf8" });
    own.push(performance.now() - start);
    if (!printed.includes(answer)) throw new Error(`${native} printed ${printed}`);
    const time = await fresh("#/ask", async (page) => {
      await page.getByRole("button", { name: "Files" }).click();
      await page.locator("input[type=file]").setInputFiles(file);
      await page.locator(".entry").getByText(`${name}.kb`).waitFor();
      // The page's own copying and storing of the file would compete for the processor.
      await page.waitForTimeout(1000);
      return timed(page, "Enter", ".log", `= ${answer}`);
    });
    web.push(time);
  }
  const [least, leastOwn] = [Math.min(...web), Math.min(...own)];
  const figure = `\`${name}\`: ${least.toFixed(0)} ms, against ${leastOwn.toFixed(0)} ms natively`;
  report(figure, least / leastOwn, "times", 2.5);
}
site.close();
