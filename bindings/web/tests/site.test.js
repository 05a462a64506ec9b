// What holds throughout the site: stored work, links, users' text, and running without a network.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

import { DIST, serve } from "../tools/site.js";
import { packed, visiting } from "./support.js";

const NORWAY = "House 1 has an owner from Norway";

visiting("work survives a closed tab, and the same link leads back to it", async (visit) => {
  const first = await visit("#/solve?puzzle=zebra");
  await first.mark(NORWAY, "● Yes");
  await first.giveReason(1);
  await first.stored(([work]) => work?.moves.length === 2);
  await first.page.close();
  const tab = await visit("#/solve?puzzle=zebra");
  await tab.cell(`${NORWAY}: yes`).waitFor();

  await tab.press("Start again");
  await tab.cell(`${NORWAY}: open`).waitFor();
  await tab.stored((works) => works.length === 2);
  await tab.page.reload();
  await tab.cell(`${NORWAY}: open`).waitFor();
  await tab.press(tab.page.getByRole("link", { name: "Solve" }));
  await tab.sees("Begun", ".own-work");
  await tab.audit();
  tab.page.once("dialog", (it) => it.accept());
  await tab.press(tab.button("Delete The zebra").first());
  await tab.stored((works) => works.length === 1 && works[0].moves.length === 2);
});

visiting("two tabs do not overwrite each other", async (visit) => {
  const one = await visit("#/write");
  await one.fill("Program", "both(a).");
  await one.stored(([work]) => work?.text === "both(a).");
  const two = await visit("#/write");
  await two.fill("Program", "two(a).");
  await two.stored(([work]) => work.text === "two(a).");
  await one.fill("Program", "one(a).");
  await one.sees("goes on in a copy");
  await one.stored(
    (works) =>
      works
        .map(({ text }) => text)
        .sort()
        .join() === "one(a).,two(a).",
  );
  for (const [tab, slot] of [
    [one, "one"],
    [two, "two"],
  ]) {
    await tab.page.reload();
    await tab.sees(slot, ".program .cm-content");
  }
});

visiting("a link carries a program, and never replaces the reader's", async (visit) => {
  const tab = await visit("#/write");
  await tab.fill("Program", 'sent("Zoë 😀").');
  await tab.press("Share");
  await tab.page.waitForFunction(() => document.querySelector("dialog [readonly]").value);
  const link = await tab.page.getByLabel("Link", { exact: true }).inputValue();
  await tab.press("Close");
  await tab.fill("Program", "mine(a).");
  await tab.page.goto(link);
  await tab.sees("Zoë 😀", ".program");
  await tab.fill("Program", "theirs(a).");
  await tab.stored(
    (works) =>
      works
        .map(({ text }) => text)
        .sort()
        .join() === "mine(a).,theirs(a).",
  );
});

visiting("a save does not undo a change of address that is under way", async (visit) => {
  const tab = await visit("#/write");
  // This sends no `hashchange`, so the page stays as it is just before that event.
  await tab.page.evaluate(() => history.pushState(null, "", "#/ask"));
  await tab.fill("Program", "late(a).");
  await tab.stored((works) => works.some(({ text }) => text === "late(a)."));
  assert.equal(await tab.page.evaluate(() => location.hash), "#/ask");
});

visiting("a bad link says what is wrong with it", async (visit) => {
  for (const [hash, words] of [
    [`#/write?text=${packed("p(a). ".repeat(50)).slice(0, -6)}`, "cut short or damaged"],
    ["#/solve?text=%%%", "cut short or damaged"],
    [`#/write?text=${packed(" ".repeat(50 << 20))}`, "at most 1 MB"],
    ["#/solve?puzzle=nonesuch", "names no puzzle"],
    ["#/write?work=nonesuch", "in another browser"],
    [`#/solve?text=${packed("p(a")}`, "error[syntax]"],
    [`#/solve?text=${packed("p(a).")}`, "puzzle"],
  ]) {
    await (await visit(hash)).sees(words, "main");
  }
});

visiting("users' text stays text, in every view", async (visit) => {
  const hostile = "</li></svg></script><img src=x onerror=alert(1)>'&amp;";
  const name = JSON.stringify(hostile);
  const text = `say ${name}. set s = {Ann, ${name}}. set t = {a, b}. slot has(s, t): one_to_one.
    clue ${name}: not has(Ann, a). goal ${name}: has(${name}, ?x). slot wants(_, s): askable.`;
  const query = new URLSearchParams({ title: hostile, text: packed(text) });
  const isInert = async ({ page }) => assert.equal(await page.locator("img[src]").count(), 0);

  for (const hold of ["0", "1"]) {
    const tab = await visit(`#/solve?${query}&hold=${hold}`);
    await tab.sees(hostile, ".story");
    await tab.press(tab.page.locator("[data-cell]").nth(2));
    await tab.press(hold === "1" ? "● Yes" : "Show me");
    if (hold === "1") {
      await tab.giveReason(1);
      await tab.mark(
        await tab.page
          .locator("[aria-label$=open]")
          .first()
          .getAttribute("aria-label")
          .then((it) => it.slice(0, -6)),
        "● Yes",
      );
      await tab.sees("How do you know");
      await tab.press("Hand in");
    }
    await tab.sees(hostile, ".outcome");
    await tab.press("Worked solution");
    await tab.sees(hostile, ".solution");
    await isInert(tab);
  }

  const writer = await visit(`#/write?${query}`);
  await writer.drop(`${hostile}.csv`, "a,b\n1,2\n");
  await writer.press("Run");
  await writer.sees(hostile, ".log");
  await writer.press("Files");
  await isInert(writer);

  const tab = await visit("#/ask");
  await tab.ask(text, "Noted");
  for (const statement of [
    "grid",
    `show ${name}`,
    `why has(${name}, a)`,
    `ask ${name}(a`.concat(" b)"),
    `assume p(${name})`,
  ]) {
    await tab.ask(statement, "onerror");
  }
  await tab.type(`ask wants(${name}, ?x)`);
  await tab.sees("onerror", ".consulting");
  await tab.sees("onerror", ".mechanism");
  await isInert(tab);

  const gallery = await visit();
  await gallery.sees(hostile, ".own-work");
  await isInert(gallery);
});

visiting("after the first visit the site needs no server", async (visit) => {
  const own = await serve();
  const first = await visit(own.address);
  await first.page.evaluate(async () => {
    const { active } = await navigator.serviceWorker.ready;
    if (active.state !== "activated")
      await new Promise((resolve) => (active.onstatechange = resolve));
  });
  own.close();
  await (await visit(`${own.address}#/ask`)).ask("p(a). ask p(a)", "Yes.");
});

visiting("meno.html runs from a disk, and asks for nothing else", async (visit, context) => {
  const file = pathToFileURL(join(DIST, "meno.html")).href;
  const fetched = [];
  context.on("request", (it) => /^(blob|data):/.test(it.url()) || fetched.push(it.url()));
  const tab = await visit(`${file}#/ask`);
  await tab.ask("p(a)", "Noted.");
  await tab.stored(([work]) => work?.dialogue.steps.length === 1);
  await tab.page.reload();
  await tab.ask("ask p(a)", "Yes.");
  assert.deepEqual(new Set(fetched), new Set([file]));
});

visiting("the theme follows the system's until the other is chosen", async (visit) => {
  const tab = await visit();
  const paper = () => tab.page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const light = await paper();
  await tab.press("Dark theme");
  await tab.page.reload();
  await tab.page.locator("h1").waitFor();
  assert.notEqual(await paper(), light);
});

/** Stores the works of a fixture, and gives its links. */
async function restore(visit, fixture) {
  const saved = readFileSync(new URL(fixture, import.meta.url), "utf8");
  const { page } = await visit();
  return page.evaluate(async (saved) => {
    const revive = (key, value) => (key === "files" ? new Map(value) : value);
    const { works, contents, links } = JSON.parse(saved, revive);
    const opened = await new Promise(
      (resolve) => (indexedDB.open("meno").onsuccess = (it) => resolve(it.target.result)),
    );
    const transaction = opened.transaction(["works", "contents"], "readwrite");
    for (const work of works) transaction.objectStore("works").put(work);
    for (const [id, text] of contents)
      transaction.objectStore("contents").put(new Blob([text]), id);
    await new Promise((resolve) => (transaction.oncomplete = resolve));
    return links;
  }, saved);
}

// A later release must open these as they are. Never change a file: add another beside it.
visiting("works and links of format 1 open whole", async (visit) => {
  const links = await restore(visit, "format-1.json");
  const tutored = await visit(links.builtIn);
  for (const label of [
    `${NORWAY}: yes`,
    "House 3 drinks milk: yes",
    "House 1 is red: no",
    "House 1 smokes Kools: yes, supposed",
  ]) {
    await tutored.cell(label).waitFor();
  }
  await (await visit(links.held)).sees("1 right with a good reason");
  await (await visit("#/ask")).ask("ask known diagnosis(Ann, ?d), age(Bob, ?n), p(a)", "flu");
  await (await visit("#/write")).ask("ask eats(Bob, ?x)", "pear");
  await (await visit(links.program)).sees("Bob eats the pear", ".program");
});

visiting("sheets and their links of format 1 open whole", async (visit) => {
  const links = await restore(visit, "format-1-sheets.json");
  await (await visit(links.keyed)).sees("2 of 3 right");
  await (await visit(links.keyless)).sees("0 of 3 answered · 0 of 1 right");
  await (await visit(links.builtIn)).sees(/^0 of \d+ right$/);
  const trial = await visit(links.trial);
  await trial.sees("too weak");
  await trial.press(trial.page.getByRole("link", { name: "Back to its text" }));
  await trial.sees("Share as a sheet");
});
