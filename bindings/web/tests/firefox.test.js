// A short run in Firefox. FIREFOX names a browser that is not on the path.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";

// Playwright drives only its own build of Firefox.
import puppeteer from "puppeteer-core";

import { DIST, onPath, serve } from "../tools/site.js";

test("Firefox solves, asks and writes, on the site and in the single file", async (context) => {
  const site = await serve();
  context.after(() => site.close());
  const executablePath = process.env.FIREFOX ?? onPath("firefox-esr") ?? onPath("firefox");
  const browser = await puppeteer.launch({ browser: "firefox", executablePath });
  context.after(() => browser.close());

  for (const address of [site.address, pathToFileURL(join(DIST, "meno.html")).href]) {
    const page = await browser.newPage();
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    const sees = (words) =>
      page.waitForFunction((it) => document.body.innerText.includes(it), {}, words);
    await page.setViewport({ width: 1366, height: 768 });
    await page.goto(address);
    await page.locator('a[href$="zebra"]').click();
    await page.locator('[aria-label="House 1 has an owner from Norway: open"]').click();
    await page.keyboard.press("y");
    await page.locator(".reasons input").fill("1");
    await page.keyboard.press("Enter");
    await sees("Right.");

    await page.locator('[data-view="ask"]').click();
    await page.locator(".entry .cm-content").click();
    await page.keyboard.type('p(a). save "a.kb". reset. load "a.kb". ask p(a)');
    await page.keyboard.press("Enter");
    await sees("Yes.");
    await page.locator('[data-view="write"]').click();
    await sees("There is exactly one solution.");
    await page.locator('[data-view="solve"]').click();
    await sees("Begun");
    assert.deepEqual(faults, []);
  }
});
