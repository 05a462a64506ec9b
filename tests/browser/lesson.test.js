// The pages that meno writes, in Chromium. MENO_BIN names the program, and CHROMIUM a browser that is not on the path.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

const HOSTILE = "</li></svg><script>document.title = 'ran'</script><img src=x> &amp;";
const PUZZLE = `
  say "${HOSTILE}".
  set children = {Ann, Ben, "<i>Cy</i>"}.
  set pets = {cat, dog, fish}.
  slot has(children, pets): one_to_one.
  phrase has(?c, ?p): "{?c} has the {?p}" else "{?c} does not have the {?p}".
  clue "${HOSTILE}": not has(Ann, fish).
  clue "If Ann has the cat, so has Ben": has(Ann, cat) => has(Ben, cat).
  clue "If Ann has the dog, Ben has the fish": has(Ann, dog) => has(Ben, fish).
`;

const meno = resolve(process.env.MENO_BIN ?? "../../target/debug/meno");
const folder = mkdtempSync(join(tmpdir(), "meno-"));
writeFileSync(join(folder, "pets.kb"), PUZZLE);
execFileSync(meno, ["lesson", "pets.kb", "-o", "pets.html"], { cwd: folder });
execFileSync(meno, ["lesson", "bank", "-o", "bank.html"], { cwd: folder });
execFileSync(meno, ["run", "pets.kb", "-e", 'solve. why has(Ann, dog) as "proof.svg"'], { cwd: folder });

const onPath = (process.env.PATH ?? "").split(delimiter).map((place) => join(place, "chromium"));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? onPath.find(existsSync),
  args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/**
 * Fails if the page throws, or asks for anything but itself.
 * @param {string} file
 * @param {import("playwright-core").BrowserContextOptions} options
 * @param {(page: import("playwright-core").Page) => Promise<void>} use
 */
async function open(file, options, use) {
  const page = await browser.newPage(options);
  const address = pathToFileURL(join(folder, file)).href;
  /** @type {string[]} */
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url().startsWith(address) || faults.push(request.url()));
  await page.goto(address);
  await use(page);
  await page.close();
  assert.deepEqual(faults, []);
}

test("the keyboard steps through questions and answers, and the grid follows", () =>
  open("pets.html", {}, async (page) => {
    const seen = async () => [
      await page.locator("#steps h2:visible").allTextContents(),
      await page.locator("svg:visible").count(),
      await page.locator("#board .shown").count(),
      await page.locator("#clues .used").count(),
    ];
    assert.deepEqual(await seen(), [[], 0, 0, 0]);
    /** @type {[string, unknown[]][]} */
    const presses = [
      ["ArrowRight", [["Step 1 of 5"], 0, 0, 1]],
      ["ArrowRight", [["Step 1 of 5"], 1, 1, 1]],
      ["End", [["Solved"], 0, 9, 0]],
      ["ArrowRight", [["Solved"], 0, 9, 0]],
      ["ArrowLeft", [["Step 5 of 5"], 1, 9, 0]],
      ["Home", [[], 0, 0, 0]],
    ];
    for (const [key, expected] of presses) {
      await page.keyboard.press(key);
      assert.deepEqual(await seen(), expected, key);
    }
    await page.locator("#next").press("Enter");
    await page.reload();
    assert.deepEqual(await seen(), [["Step 1 of 5"], 0, 0, 1]);
  }));

test("labels stay text", async () => {
  await open("pets.html", {}, async (page) => {
    assert.equal(await page.title(), "Pets");
    assert.equal(await page.locator("#story p").first().textContent(), HOSTILE);
    assert.equal(await page.locator("#clues li").first().textContent(), HOSTILE);
    assert.equal(await page.locator("script, img, i").count(), 1);
  });
  await open("proof.svg", {}, async (page) => {
    assert.equal(await page.locator("script, img, parsererror").count(), 0);
    assert.match((await page.locator("text").allTextContents()).join(""), /<script>/);
  });
});

test("on a phone the question is in view, nothing spills sideways, and words fit their boxes", () =>
  open("bank.html", { viewport: { width: 360, height: 700 }, hasTouch: true }, async (page) => {
    let pictures = 0;
    for (await page.tap("#next"); !(await page.isVisible("#end")); await page.tap("#next")) {
      const question = await page.locator(".question:visible").boundingBox();
      assert.ok(question && question.y > 0 && question.y < 500);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
      const spilt = await page.locator("svg:visible g").evaluateAll((boxes) =>
        boxes.filter((box) => {
          const [frame, ...lines] = [...box.children].map((part) => part.getBoundingClientRect());
          return lines.some((line) => line.width > frame.width || line.bottom > frame.bottom);
        }).length,
      );
      assert.equal(spilt, 0);
      pictures += await page.locator("svg:visible").count();
    }
    assert.ok(pictures > 3 && pictures === (await page.locator(".step").count()));
  }));

test("paper, and a browser without scripts, get every step", async () => {
  await open("pets.html", {}, async (page) => {
    await page.keyboard.press("ArrowRight");
    await page.emulateMedia({ media: "print" });
    assert.equal(await page.locator("svg:visible, #story:visible, #end:visible").count(), 7);
    assert.equal(await page.isVisible("nav"), false);
  });
  await open("pets.html", { javaScriptEnabled: false }, async (page) => {
    assert.equal(await page.locator("svg:visible").count(), 5);
    assert.equal(await page.isVisible("nav"), false);
  });
});
