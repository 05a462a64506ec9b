// Opens the built site in Chromium. A test fails on any console error, or any request to another host.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { deflateSync } from "node:zlib";

import axe from "axe-core";

import { launch, serve } from "../tools/site.js";

export const site = await serve();
export const browser = await launch();
after(async () => {
  await browser.close();
  site.close();
});

export const SCREENS = {
  desktop: { viewport: { width: 1366, height: 768 }, colorScheme: "light" },
  phone: {
    viewport: { width: 390, height: 780 },
    hasTouch: true,
    isMobile: true,
    colorScheme: "dark",
  },
};

/** A statement that runs for hours, in little memory. */
export const RUNAWAY = `set n = {1..3000}. limit steps 1000000000000. limit answers 250000000.
p(a, ?x), member(n, ?y), member(n, ?z), member(n, ?w), ?x + ?y + ?z + ?w < 0 -> q(a). p(a, 1).`;

export function packed(text) {
  return deflateSync(text).toString("base64url");
}

/** One reader's tab. */
export class Tab {
  constructor(page, isPhone) {
    Object.assign(this, { page, isPhone });
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  async press(target) {
    const found = typeof target === "string" ? this.button(target) : target;
    await (this.isPhone ? found.tap() : found.click());
  }

  /** A phone shows one pane at a time. */
  async pane(name) {
    if (this.isPhone) await this.press(name);
  }

  /** Waits for some words to be visible in a part of the page. */
  async sees(words, selector = "body") {
    await this.page.locator(selector).getByText(words).filter({ visible: true }).first().waitFor();
  }

  cell(label) {
    return this.page.getByLabel(label, { exact: true });
  }

  async mark(claim, verdict) {
    await this.press(this.cell(`${claim}: open`));
    await this.press(verdict);
  }

  async giveReason(...clues) {
    const choices = this.page.locator(
      this.isPhone ? ".reasons .clues button" : ".clue-card button",
    );
    for (const clue of clues) await this.press(choices.nth(clue - 1));
    await this.press(this.page.locator(".reasons .primary"));
  }

  async fill(name, text) {
    await this.page.getByRole("textbox", { name, exact: true }).focus();
    await this.page.keyboard.press("Control+a");
    await this.page.keyboard.insertText(text);
  }

  async type(text) {
    await this.fill("Prompt", text);
    await this.page.keyboard.press("Enter");
  }

  /** Runs a statement, and waits for these words in the newest exchange. */
  async ask(text, words) {
    const before = await this.page.locator(".exchange").count();
    await this.type(text);
    await this.page.locator(".exchange").nth(before).waitFor();
    await this.sees(words, ".exchange:last-child .output");
  }

  async drop(name, bytes) {
    const dataTransfer = await this.page.evaluateHandle(
      ([name, bytes]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([new Uint8Array(bytes)], name));
        return transfer;
      },
      [name, [...Buffer.from(bytes)]],
    );
    await this.page.dispatchEvent(".bench", "drop", { dataTransfer });
  }

  async download(name) {
    const [file] = await Promise.all([this.page.waitForEvent("download"), this.press(name)]);
    return Buffer.concat(await (await file.createReadStream()).toArray()).toString();
  }

  /** Waits until the stored works pass a test, since a save takes a moment. */
  async stored(holds) {
    for (let tries = 0; tries < 100; tries++) {
      const works = await this.page.evaluate(async () => {
        const done = (request) =>
          new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
        return done(
          (await done(indexedDB.open("meno"))).transaction("works").objectStore("works").getAll(),
        );
      });
      if (holds(works)) return;
      await this.page.waitForTimeout(50);
    }
    assert.fail(`the stored works never passed ${holds}`);
  }

  /** Fails if axe finds anything serious in either theme, or if the page is wider than the screen. */
  async audit() {
    await this.page.evaluate(axe.source);
    const faults = await this.page.evaluate(async () => {
      const root = document.documentElement;
      const found = root.scrollWidth > screen.width ? [`${root.scrollWidth} px wide`] : [];
      const own = root.dataset.theme;
      for (const theme of [own === "dark" ? "light" : "dark", own]) {
        root.dataset.theme = theme;
        const { violations } = await globalThis.axe.run();
        const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
        found.push(
          ...serious.flatMap(({ id, nodes }) => nodes.map((it) => `${theme} ${id}: ${it.html}`)),
        );
      }
      return found;
    });
    assert.deepEqual(faults, []);
  }
}

/** Runs a test in a new profile. `visit` opens a tab at an address, which may be just its hash. */
export function visiting(name, body, screen = "desktop") {
  test(name, async () => {
    const context = await browser.newContext(SCREENS[screen]);
    const faults = [];
    context.setDefaultTimeout(30_000);
    context.on("console", (it) => it.type() === "error" && faults.push(it.text()));
    context.on("weberror", (it) => faults.push(it.error().stack));
    context.on("request", (it) => {
      if (/^https?:/.test(it.url()) && !it.url().startsWith("http://127.0.0.1:"))
        faults.push(it.url());
    });
    const visit = async (address = "") => {
      const page = await context.newPage();
      await page.goto(new URL(address, site.address).href);
      await page.locator("h1").waitFor();
      return new Tab(page, screen === "phone");
    };
    try {
      await body(visit, context);
    } finally {
      await context.close();
    }
    assert.deepEqual(faults, []);
  });
}

export function onEachScreen(name, body) {
  for (const screen of Object.keys(SCREENS)) visiting(`${screen}: ${name}`, body, screen);
}
