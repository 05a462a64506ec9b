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
  goal "${HOSTILE}?": member(children, ?c), has(?c, cat).
`;

const meno = resolve(process.env.MENO_BIN ?? "../../target/debug/meno");
const folder = mkdtempSync(join(tmpdir(), "meno-"));
writeFileSync(join(folder, "pets.kb"), PUZZLE);
execFileSync(meno, ["lesson", "pets.kb", "-o", "pets.html"], { cwd: folder });
for (const library of ["zebra", "sudoku4"]) {
  execFileSync(meno, ["lesson", library, "-o", `${library}.html`], { cwd: folder });
}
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
      await page.locator(".answer:visible").count(),
      await page.locator("#board .shown").count(),
      await page.locator("#clues .used").count(),
    ];
    assert.deepEqual(await seen(), [[], 0, 0, 0]);
    /** @type {[string, unknown[]][]} */
    const presses = [
      ["ArrowRight", [["Step 1 of 3"], 0, 0, 1]],
      ["ArrowRight", [["Step 1 of 3"], 1, 1, 1]],
      ["End", [["Solved"], 0, 9, 0]],
      ["ArrowRight", [["Solved"], 0, 9, 0]],
      ["ArrowLeft", [["Step 3 of 3"], 1, 9, 1]],
      ["Home", [[], 0, 0, 0]],
    ];
    for (const [key, expected] of presses) {
      await page.keyboard.press(key);
      assert.deepEqual(await seen(), expected, key);
      assert.ok(await page.locator("#story p").first().isVisible());
      assert.ok(await page.isVisible("#board .key"));
    }
    await page.locator("#next").press("Enter");
    await page.reload();
    assert.deepEqual(await seen(), [["Step 1 of 3"], 0, 0, 1]);
  }));

test("labels stay text", async () => {
  await open("pets.html", {}, async (page) => {
    assert.equal(await page.title(), "Pets");
    assert.equal(await page.locator("#story p").first().textContent(), HOSTILE);
    assert.equal(await page.locator("#clues li").first().textContent(), HOSTILE);
    assert.equal(await page.locator("#end .goal").textContent(), `${HOSTILE}? <i>Cy</i> has the cat.`);
    assert.equal(await page.locator("script, img, i").count(), 1);
  });
  await open("proof.svg", {}, async (page) => {
    assert.equal(await page.locator("script, img, parsererror").count(), 0);
    assert.match((await page.locator("text").allTextContents()).join(""), /<script>/);
  });
});

test("the words come before the picture, and a supposition is indented", () =>
  open("zebra.html", { javaScriptEnabled: false }, async (page) => {
    assert.equal(await page.locator(".answer > .words:first-child").count(), await page.locator(".step").count());
    assert.equal(await page.locator("figure ~ .words").count(), 0);
    const [outer, inner] = await Promise.all([".words", ".supposed"].map((it) => page.locator(it).first().boundingBox()));
    assert.ok(outer && inner && inner.x > outer.x);
  }));

for (const file of ["zebra.html", "sudoku4.html"]) {
  test(`on a phone the question of ${file} has its own grid in view, and nothing spills sideways`, () =>
    open(file, { viewport: { width: 360, height: 700 }, hasTouch: true }, async (page) => {
      let answers = 0;
      for (await page.tap("#next"); !(await page.isVisible("#end")); await page.tap("#next")) {
        const seen = await page.evaluate(() => {
          /** @param {Element | null | undefined} part */
          const isInView = (part) => {
            const box = part?.getBoundingClientRect();
            const bar = document.querySelector("nav")?.getBoundingClientRect();
            return Boolean(box && bar && box.height > 0 && box.top >= 0 && box.bottom <= bar.top && box.right <= 360);
          };
          const marked = document.querySelector(".current .own :is(.asked, .fresh)");
          const parts = [document.querySelector("#story summary"), document.querySelector(".current .question")];
          const spilt = [...document.querySelectorAll(".current svg g")].filter((box) => {
            const [frame, ...lines] = [...box.children].map((part) => part.getBoundingClientRect());
            return lines.some((line) => line.width > frame.width || line.bottom > frame.bottom);
          });
          return [...[...parts, marked?.closest("table")].map(isInView), spilt.length, document.documentElement.scrollWidth];
        });
        assert.deepEqual(seen, [true, true, true, 0, 360], page.url());
        answers += await page.locator(".answer:visible").count();
      }
      assert.ok(answers > 3 && answers === (await page.locator(".step").count()));
      await page.tap("#story summary");
      assert.ok(await page.locator("#story p").first().isVisible());
    }));

  // The width is that of A4 within margins of 15 mm. A wider page would be shrunk to fit.
  test(`on paper ${file} has every argument in words, and nothing under 9 pt`, () =>
    open(file, { viewport: { width: 680, height: 900 } }, async (page) => {
      await page.keyboard.press("ArrowRight");
      await page.emulateMedia({ media: "print" });
      const smallest = await page.evaluate(() => {
        const texts = [...document.querySelectorAll("body *")].filter(
          (part) => part.checkVisibility() && (part.matches("td") || [...part.childNodes].some((it) => it instanceof Text && it.data.trim())),
        );
        const sizes = texts.map((part) => {
          const scale = part instanceof SVGGraphicsElement ? (part.getScreenCTM()?.a ?? 0) : 1;
          return parseFloat(getComputedStyle(part).fontSize) * scale * 0.75;
        });
        return Math.min(...sizes);
      });
      assert.ok(smallest >= 9, `${smallest} pt`);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 680);
      assert.equal(await page.locator(".words:visible").count(), await page.locator(".words").count());
      assert.ok((await page.locator("svg:visible").count()) > 0);
      assert.ok((await page.locator("#story p").first().isVisible()) && (await page.isVisible("#end")));
      assert.equal(await page.isVisible("nav"), false);
    }));
}

test("a browser without scripts gets every step", () =>
  open("pets.html", { javaScriptEnabled: false }, async (page) => {
    assert.equal(await page.locator(".answer:visible").count(), 3);
    assert.equal(await page.isVisible("nav"), false);
  }));
