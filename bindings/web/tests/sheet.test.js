// Sheets of exercises, as a student and a teacher use them.

import assert from "node:assert/strict";
import { inflateSync } from "node:zlib";

import { onEachScreen, packed, visiting } from "./support.js";

const SHEET = `% Private: most of them forget the book.
exercise "1": "Every student reads some book" key ∀x (Student(x) → ∃y (Book(y) ∧ Reads(x, y))).
exercise "2": "If it rains and I have no umbrella, I get wet" key R ∧ ¬U → W.
exercise "3": "Who finished where?" puzzle "race.kb".
`;
const RACE = `set ranks = {1..3}. set runners = {Ann, Bob, Cy}.
slot finished(runners, ranks): one_to_one.
clue "Ann beat Bob": finished of Ann < finished of Bob.
clue "Bob beat Cy": finished of Bob < finished of Cy.
`;
const SOLVED = 'consider "Ann beat Bob".\nconsider "Bob beat Cy".\nconsider "Ann beat Bob".';
/** Parts of the keys and of the comment. */
const SECRETS = /∃y \(Book|¬U|Private/;

function linkTo(text, race = RACE) {
  const file = `race.kb:${packed(race)}`;
  return `#/sheet?${new URLSearchParams({ title: "Week 1", file, text: packed(text) })}`;
}

function field(tab, label) {
  return tab.page.getByRole("textbox", { name: `Answer ${label}`, exact: true });
}

function judged(tab, label, verdict) {
  const card = tab.page.getByRole("region", { name: `Exercise ${label}`, exact: true });
  return card.locator(".judgement").getByText(verdict, { exact: true }).waitFor();
}

async function answer(tab, label, text, verdict) {
  await field(tab, label).fill(text);
  await tab.press(`Check ${label}`);
  await judged(tab, label, verdict);
}

async function sharedLink(tab) {
  await tab.page.waitForFunction(() => document.querySelector("dialog [readonly]")?.value);
  return tab.page.getByLabel("Link", { exact: true }).inputValue();
}

/** Digs out every text that a link holds. */
function dugOut(link) {
  const query = new URLSearchParams(link.split("?")[1]);
  assert.deepEqual([...query.keys()], ["title", "file", "text"]);
  return [query.get("file").split(":")[1], query.get("text")]
    .map((it) => inflateSync(Buffer.from(it, "base64url")).toString())
    .join("\n");
}

onEachScreen("a student types with the symbols, checks, and downloads", async (visit) => {
  const tab = await visit(linkTo(SHEET));
  await tab.sees("0 of 3 right");
  await tab.sees("Bob beat Cy", ".setting");
  assert.doesNotMatch(await tab.page.content(), SECRETS);
  await tab.audit();

  const symbol = (name) =>
    tab.press(tab.page.getByLabel("Symbols for exercise 2").getByLabel(name, { exact: true }));
  await field(tab, 2).fill("RU");
  await tab.page.keyboard.press("ArrowLeft");
  await symbol("and");
  await symbol("not");
  await tab.page.keyboard.press("End");
  await symbol("implies");
  await tab.page.keyboard.type("W");
  await tab.page.keyboard.press("Enter");
  await judged(tab, 2, "right");
  assert.equal(await field(tab, 2).inputValue(), "R ∧ ¬U → W");

  await answer(tab, 1, "forall x (Student(x)", "unreadable");
  await answer(tab, 3, 'consider "Ann beat Bob".', "unfinished");
  await answer(tab, 1, "forall x (Student(x) -> exists y Reads(x, y))", "too weak");
  await tab.audit();
  await answer(tab, 3, SOLVED, "right");
  await tab.sees("2 of 3 right");

  await tab.press("Download");
  assert.equal(await tab.page.evaluate(() => document.activeElement.autocomplete), "name");
  await tab.fill("Your name", "Zoë Ng");
  const file = await tab.download("Download");
  await tab.sees("Zoë Ng.kb");
  assert.match(file, /^answer "2": R ∧ ¬U → W\.$/m);
  assert.ok(file.includes(SOLVED), file);
});

visiting("answers and verdicts outlast the tab, and a change voids a verdict", async (visit) => {
  const first = await visit(linkTo(SHEET));
  await answer(first, 2, "R -> (U | W)", "right");
  await field(first, 1).fill("∀x");
  await first.fill("Your name", "Ann");
  await first.stored(([work]) => work?.student === "Ann");
  await first.page.close();

  const tab = await visit(linkTo(SHEET));
  await tab.sees("1 of 3 right");
  assert.equal(await field(tab, 1).inputValue(), "∀x");
  assert.equal(await tab.page.locator(".judgement").count(), 1);
  await tab.page.emulateMedia({ media: "print" });
  const printed = (it) => getComputedStyle(it, "::after").content;
  assert.match(await tab.page.locator(".sheet > .bar").evaluate(printed), /Ann/);
  assert.equal(await tab.button("Check 1").isVisible(), false);
  await tab.page.emulateMedia({ media: "screen" });

  await field(tab, 2).fill("R");
  await judged(tab, 2, "changed since this check");
  await tab.sees("0 of 3 right");
  // The same text with another puzzle is another sheet.
  assert.equal(await field(await visit(linkTo(SHEET, `${RACE}% 2`)), 2).inputValue(), "");
  await tab.press("Start again");
  await tab.stored((works) => works.length === 2);
  await tab.page.reload();
  assert.equal(await field(tab, 2).inputValue(), "");
});

visiting("the symbols are one stop for Tab, and the arrows move among them", async (visit) => {
  const tab = await visit(linkTo(SHEET));
  await field(tab, 1).focus();
  for (const key of ["Tab", "ArrowRight", "Enter", "x", "Tab", "Tab", "Enter"])
    await tab.page.keyboard.press(key);
  await judged(tab, 1, "unreadable");
  assert.equal(await field(tab, 1).inputValue(), "∃x");
});

onEachScreen("a teacher tries a sheet, and shares it with keys or without", async (visit) => {
  const tab = await visit("#/write");
  await tab.fill("Program", SHEET);
  await tab.sees("race.kb", ".report");
  await tab.drop("race.kb", RACE);
  await tab.drop("marks.csv", "name,mark\nAnn,9\n");
  await tab.press("Try it as a student");
  await answer(tab, 2, "Trial | ~Trial", "too weak");
  assert.match(tab.page.url(), /#\/sheet\?work=\w+$/);
  await tab.audit();

  await tab.press("Share");
  await tab.sees("any student can dig them out");
  const keyed = await sharedLink(tab);
  assert.equal(dugOut(keyed), `${RACE}\n${SHEET}`);
  await tab.audit();
  await tab.press("Close");

  await tab.press(tab.page.getByRole("link", { name: "Back to its text" }));
  await tab.button("Share as a sheet").waitFor();
  await tab.press("Share");
  await tab.page.getByLabel("Leave the keys out").check();
  await tab.sees("holds no keys");
  const keyless = await sharedLink(tab);
  assert.doesNotMatch(dugOut(keyless), SECRETS);
  assert.doesNotMatch(dugOut(keyless), /\bkey\b|Trial/);
  await tab.press("Close");
  await tab.press("Try it as a student");
  await judged(tab, 2, "too weak");

  assert.equal(await field(await visit(keyed), 2).inputValue(), "");
  const student = await visit(keyless);
  await answer(student, 2, "R & ~U -> W", "readable");
  await answer(student, 3, SOLVED, "right");
  await student.sees("2 of 3 answered · 1 of 1 right");
  await student.audit();
});

visiting(
  "a puzzle that is added to a sheet becomes an exercise, and keeps the files that it reads",
  async (visit) => {
    const tab = await visit();
    await tab.press("Write a sheet");
    await tab.button("Share as a sheet").waitFor();
    await tab.drop("order.csv", "first,second\nAnn,Bob\n");
    await tab.sees("order.csv is among the files", ".notice");
    await tab.drop("race.kb", `${RACE}import "order.csv" as order.`);
    await tab.sees('"race.kb"', ".program");
    await tab.press("Try it as a student");
    await answer(tab, "race", SOLVED, "right");
  },
);

onEachScreen("each built-in sheet opens from the gallery", async (visit) => {
  const tab = await visit();
  const cards = tab.page.locator('a[href^="#/sheet?name="]');
  assert.equal(await cards.count(), 3);
  for (let at = 0; at < 3; at++) {
    await tab.press(cards.nth(at));
    await tab.sees(/^0 of \d+ right$/);
    await tab.audit();
    await tab.press("Share");
    assert.match(await sharedLink(tab), /#\/sheet\?name=[\w-]+$/);
    await tab.press("Close");
    await tab.press(tab.page.getByRole("link", { name: "Solve" }));
  }
});

visiting("a bad link to a sheet says so, and shows no key", async (visit) => {
  const big = `file=a.kb:${packed(" ".repeat(600_000))}`;
  for (const [hash, words] of [
    [linkTo(SHEET).slice(0, -6), "cut short or damaged"],
    [linkTo(SHEET).slice(0, 60), "cut short"],
    ["#/sheet?name=nonesuch", "names no sheet"],
    [`#/sheet?${big}&${big}&text=${packed(SHEET)}`, "at most 1 MB"],
    [linkTo(SHEET.replace("→ W", "→ W)")), "has an error"],
  ]) {
    const tab = await visit(hash);
    await tab.sees(words, "main");
    assert.doesNotMatch(await tab.page.content(), SECRETS);
  }
});

visiting("users' text stays text on a sheet", async (visit) => {
  const hostile = "</textarea><img src=x onerror=alert(1)>&amp;";
  const name = JSON.stringify(hostile);
  const text = `say ${name}. exercise ${name}: ${name} key P. exercise "2": "Who?" puzzle "race.kb".`;
  const tab = await visit(linkTo(text, `say ${name}. ${RACE}`));
  for (const part of [".note", ".exercise h2", ".setting"]) await tab.sees(hostile, part);
  await answer(tab, hostile, hostile, "unreadable");
  await tab.sees("onerror", ".result");
  assert.equal(await tab.page.locator("img[src]").count(), 0);
});
