import assert from "node:assert/strict";

import { onEachScreen, RUNAWAY, visiting } from "./support.js";

const FAMILY =
  "parent(John, Mary), parent(John, Tom), sister(Mary, Ann). aunt(?x, ?a) <- parent(?x, ?p), sister(?p, ?a)";

onEachScreen("tables, proofs, frames and grids are drawn", async (visit) => {
  const tab = await visit("#/ask");
  const last = (selector) => tab.page.locator(`.exchange:last-child ${selector}`);
  await tab.ask(FAMILY, "Noted 3 facts.");
  await tab.ask("ask parent(John, ?p), ?n = 1", "Tom");
  assert.deepEqual(await last("th").allTextContents(), ["?p", "?n"]);
  await tab.ask("why aunt(John, Ann)", "sister");
  await tab.press(last("summary"));
  assert.ok(await last("details > div").first().isHidden());
  await tab.ask("show Mary", "Facts that point at it");
  assert.equal(await last("svg g").count(), 3);
  await tab.ask("ask parent(?x, Mary)", "error[access-path]");
  await tab.ask("use pets. grid", "Loaded pets");
  await last("table.logic").waitFor();
  assert.equal(await last("table.logic td").count(), 9);
  await tab.ask("help", "Facts");
  await tab.audit();
});

onEachScreen("a lesson steps through, and the mechanism follows it", async (visit) => {
  const tab = await visit("#/ask");
  await tab.press("Lessons");
  await tab.audit();
  await tab.press(tab.page.getByRole("link", { name: /^figure-3/ }));
  for (let step = 0; step < 3; step++) await tab.press("Next");
  await tab.sees("Ada reads what she speaks", ".log");
  await tab.pane("Mechanism");
  await tab.sees("French", ".frame");
  assert.equal(await tab.page.locator(".frame tr").count(), 1);
  await tab.audit();
  await tab.pane("Dialogue");
  while (await tab.button("Next").isVisible()) await tab.press("Next");
  await tab.page.locator(".tree").waitFor();
  await tab.ask(
    "partition far: b(_). a(?x), b(?x) -> c(?x). a(k), d(k) -> b(k). a(k), d(k)",
    "Noted 2 facts",
  );
  await tab.pane("Mechanism");
  for (const words of ["borrows", "Queued in partition far", "Waiting rules"])
    await tab.sees(words, ".mechanism");
});

onEachScreen("a question to the user waits for its reply, even over a reload", async (visit) => {
  const tab = await visit("#/ask");
  await tab.type("use diagnosis. isa(Ann, patients). ask diagnosis(Ann, ?d). later(Ann)");
  await tab.sees("temperature", ".consulting");
  await tab.press("why");
  await tab.sees("I need it to find out", ".log");
  await tab.audit();
  await tab.type("100");
  await tab.button("yes").waitFor();
  await tab.stored(([work]) => work?.dialogue.asking?.question.options.includes("yes"));
  await tab.page.reload();
  await tab.press("yes");
  await tab.sees("= flu", ".log");
  assert.equal(await tab.page.getByText("I need it to find out").count(), 1);
  await tab.ask("ask later(Ann), temperature(Ann, ?t)", "100");
});

visiting("the prompt has history, completion, colours and several lines", async (visit) => {
  const tab = await visit("#/ask");
  const { keyboard } = tab.page;
  const typed = () => tab.page.locator(".entry .cm-line").allTextContents();
  await tab.ask("grandparent(John, Mary)", "Noted.");
  await keyboard.type("old(?x) <-\n  grandp");
  await tab.page.getByRole("option", { name: "grandparent(" }).waitFor();
  await tab.page.waitForTimeout(100);
  await keyboard.press("Tab");
  await keyboard.type("?x, _)");
  assert.deepEqual(await typed(), ["old(?x) <-", "  grandparent(?x, _)"]);
  assert.deepEqual(await tab.page.locator(".entry .is-slot").allTextContents(), [
    "old",
    "grandparent",
  ]);
  await keyboard.press("Enter");
  await tab.ask("assume old(Mary)", "Assuming");
  await tab.sees("[old(Mary)]", ".entry");
  for (let back = 0; back < 3; back++) await keyboard.press("ArrowUp");
  assert.deepEqual(await typed(), ["grandparent(John, Mary)"]);
});

onEachScreen("Stop ends a runaway statement, and keeps all before it", async (visit) => {
  const tab = await visit("#/ask");
  await tab.ask("before(a)", "Noted.");
  await tab.type(`${RUNAWAY.replace("\n", " ")} after(a).`);
  await tab.sees("Working…");
  await tab.audit();
  await tab.press("Stop");
  await tab.sees("Stopped. That statement changed nothing");
  await tab.ask("ask before(a), member(n, 7)", "Yes.");
  await tab.ask("ask p(a, ?x)", "I don't know");
  await tab.ask("ask after(a)", "I don't know");
});

for (const [limit, words] of [
  [100, "more than 100 MB of memory"],
  [0, "more memory than the browser allows"],
]) {
  visiting(
    `running out of memory keeps all before it, with \`limit memory ${limit}\``,
    async (visit) => {
      const tab = await visit("#/ask");
      const greedy =
        "ask member(n, ?a), member(n, ?b), member(n, ?c), ?d = ?a, ?e = ?b, ?f = ?c, ?g = ?a, ?h = ?b, ?i = ?c, ?j = ?a";
      await tab.type(
        `limit memory ${limit}. limit answers 250000000. set n = {1..600}. before(a). ${greedy}.`,
      );
      await tab.page.getByText(words).waitFor({ timeout: 180_000 });
      await tab.ask("again(a). ask before(a), again(a)", "Yes.");
    },
  );
}

visiting("entries that wait are kept over a reload, or are said to be dropped", async (visit) => {
  const tab = await visit("#/ask");
  await tab.type("slot age(_, _): askable.\nask age(Cy, ?x).\nk(a, 2).");
  await tab.sees("age", ".consulting");
  await tab.fill("Prompt", "9");
  await tab.stored(([work]) => work?.dialogue.asking && work.dialogue.draft === "9");
  await tab.page.reload();
  await tab.press("Enter");
  await tab.sees("Noted.", ".exchange:nth-of-type(4)");
  await tab.type(`${RUNAWAY}\nk(a, 3).`);
  await tab.sees("Working… (1 to follow)");
  await tab.stored(
    ([{ dialogue }]) => dialogue.isRunning && dialogue.exchanges.at(-1).pieces.length > 0,
  );
  await tab.page.reload();
  await tab.sees(/The page was left while this ran.*The entry after it was not run/);
  await tab.ask("ask ?n = count{?x: k(a, ?x)}", "= 1");
});

visiting("a stop makes a lesson skip nothing", async (visit) => {
  const tab = await visit("#/ask?lesson=figure-3");
  await tab.press("Next");
  await tab.type(RUNAWAY);
  await tab.sees("Working…");
  await tab.press("Next");
  await tab.press("Stop");
  await tab.press("Next");
  await tab.sees("2 of 12 statements");
  await tab.sees("borrows", ".echo");
});
