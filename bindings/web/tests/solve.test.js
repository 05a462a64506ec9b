import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import { onEachScreen, visiting } from "./support.js";

const NORWAY = "House 1 has an owner from Norway";

onEachScreen("one click starts a puzzle, whose marks and reasons are judged", async (visit) => {
  const tab = await visit();
  assert.equal(await tab.page.locator('a.card[href^="#/solve"]').count(), 19);
  await tab.audit();
  await tab.press(tab.page.getByRole("link", { name: /The zebra/ }));
  await tab.mark("House 1 has an owner from Spain", "● Yes");
  await tab.sees("It cannot be that house 1 has an owner from Spain", ".reply");
  await tab.press("why");
  await tab.sees("(clue 1)", ".reply");
  await tab.mark(NORWAY, "● Yes");
  await tab.giveReason(2);
  await tab.sees("Not for that reason.", ".reply");
  await tab.audit();
  await tab.giveReason(2, 1);
  await tab.cell("House 2 has an owner from Norway: no").waitFor();

  await tab.press("Hint");
  await tab.sees("The owner of the middle house drinks milk", ".reply");
  await tab.press("Hint");
  await tab.sees("You need nothing from the grid.", ".reply");
  await tab.press(tab.cell(`${NORWAY}: yes`));
  await tab.audit();
  await tab.press("Why?");
  await tab.sees("(clue 1), so house 1 has an owner from Norway", ".reply");

  await tab.mark("House 1 is red", "Suppose");
  await tab.cell("House 2 is red: no, supposed").waitFor();
  await tab.audit();
  await tab.giveReason(3);
  await tab.cell("House 1 is red: no").waitFor();
  await tab.cell("House 2 is red: open").waitFor();
  await tab.press("Undo");
  await tab.cell("House 1 is red: open").waitFor();

  await tab.press("Worked solution");
  await tab.sees("Who keeps the zebra?", ".solution");
  assert.ok((await tab.page.locator(".solution figure svg").count()) > 5);
  await tab.audit();
  assert.match(await tab.download("Download as a lesson page"), /<title>The zebra<\/title>/);
});

onEachScreen("a square of a sudoku offers its values", async (visit) => {
  const tab = await visit("#/solve?puzzle=sudoku4");
  await tab.press(tab.page.locator("td:has(.asked)").first());
  assert.equal(await tab.page.locator(".selection .chips button").count(), 4);
  await tab.audit();
  while (await tab.button("Show me").isVisible()) {
    const step = await tab.page.locator(".question").textContent();
    await tab.press("Show me");
    await tab.page.waitForFunction(
      (it) => document.querySelector(".question").textContent !== it,
      step,
    );
  }
  await tab.sees("Solved.", ".outcome");
  assert.equal(await tab.page.locator(".board .yes").count(), 16);
  await tab.audit();
});

onEachScreen("a teacher's link holds the verdicts back until the end", async (visit) => {
  const teacher = await visit("#/solve?puzzle=zebra");
  await teacher.press("Share");
  await teacher.page.getByLabel("Hold the verdicts back").check();
  await teacher.page.waitForFunction(() =>
    document.querySelector("dialog [readonly]").value.includes("hold"),
  );
  await teacher.audit();

  const tab = await visit(await teacher.page.getByLabel("Link", { exact: true }).inputValue());
  await tab.mark(NORWAY, "● Yes");
  await tab.giveReason(1);
  await tab.mark("House 1 keeps the dog", "● Yes");
  await tab.cell("House 2 keeps the dog: no").waitFor();
  assert.equal(await tab.page.locator(".reply").textContent(), "");
  for (const help of ["Hint", "Show me", "Worked solution", "Edit"])
    assert.ok(await tab.button(help).isHidden(), help);
  await tab.audit();
  tab.page.once("dialog", (it) => it.accept());
  await tab.press("Hand in");
  await tab.sees("2 marks: 1 right with a good reason, 0 right without one, and 1 wrong.");
  await tab.cell("House 1 keeps the dog: yes, wrong").waitFor();
  await tab.button("Worked solution").waitFor();
  await tab.audit();
});

visiting("a puzzle can be worked by keyboard alone", async (visit) => {
  const tab = await visit();
  const { keyboard } = tab.page;
  const tabTo = async (selector) => {
    for (let stops = 0; !(await tab.page.locator(`${selector}:focus`).count()); stops++) {
      assert.ok(stops < 40, `Tab never reaches ${selector}`);
      await keyboard.press("Tab");
    }
  };
  await tabTo('a[href$="zebra"]');
  await keyboard.press("Enter");
  await tab.sees("Step 1");
  await tabTo("td.asked");
  for (const key of ["ArrowDown", "ArrowDown", "y"]) await keyboard.press(key);
  await tab.page.locator(".reasons input:focus").waitFor();
  await keyboard.type("1\n");
  await tab.page.locator(`td[aria-label="${NORWAY}: yes"]:focus`).waitFor();
  await keyboard.press("u");
  await tab.cell(`${NORWAY}: open`).waitFor();
  await keyboard.press("h");
  await tab.sees("Look at:", ".reply");
});

visiting("a new puzzle has the chosen size, and survives a reload", async (visit) => {
  const tab = await visit();
  await tab.page.getByLabel("People").selectOption("3");
  await tab.page.getByLabel("Attributes").selectOption("2");
  await tab.press("Make one up");
  await tab.sees("Step 1");
  assert.equal(await tab.page.locator("[data-cell]").count(), 3 * 3 * 2);
  const clues = await tab.page.locator(".clue-card").textContent();
  await tab.page.reload();
  assert.equal(await tab.page.locator(".clue-card").textContent(), clues);
});

visiting("the printed sheet has the clues and an empty grid", async (visit) => {
  const tab = await visit("#/solve?puzzle=zebra");
  await tab.press("Show me");
  const mark = () =>
    tab.cell(`${NORWAY}: yes`).evaluate((it) => getComputedStyle(it, "::after").content);
  assert.match(await mark(), /●/);
  await tab.page.emulateMedia({ media: "print" });
  assert.equal(await mark(), "none");
  assert.ok(await tab.page.locator(".desk").isHidden());
  await tab.sees("The first house is the Norwegian's", ".clue-card");
  assert.match((await tab.page.pdf()).toString("latin1"), /\/Count 1\b/);
});

visiting(
  "every puzzle of the gallery opens, and fits a phone",
  async (visit) => {
    const tab = await visit();
    for (const link of await tab.page
      .locator('a.card[href^="#/solve"]')
      .evaluateAll((all) => all.map((it) => it.href))) {
      const { page } = await visit(link);
      await page.getByText("Step 1", { exact: true }).waitFor({ timeout: 120_000 });
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390, link);
      await page.close();
    }
  },
  "phone",
);

onEachScreen(
  "a pasted puzzle is shown as it is read, and is solved on a staircase",
  async (visit) => {
    const tab = await visit();
    await tab.press(tab.page.getByRole("link", { name: "Paste a puzzle" }));
    await tab.fill("Puzzle", "Dear Sir, thank you.");
    await tab.sees("this is no logic grid puzzle", ".report");
    const example = readFileSync("../../docs/guide/cakes.txt", "utf8");
    await tab.fill("Puzzle", example.replace("cost more than", "was plumper than"));
    await tab.sees("I could not read 1 of 4 clues.");
    assert.deepEqual(await tab.page.locator(".cm-lintRange-error").allTextContents(), [
      "plumper than",
    ]);
    assert.ok(await tab.button("Solve it").isDisabled());
    await tab.audit();
    await tab.fill("Puzzle", example);
    await tab.sees("exactly one solution");
    await tab.pane("Reading");
    await tab.sees("in prices, lemon is exactly 2 dollars above Ida", ".reading");
    await tab.audit();

    await tab.press("Solve it");
    await tab.mark("Ida goes with lemon", "× No");
    await tab.giveReason(1);
    await tab.cell("Ida goes with lemon: no").waitFor();
    assert.equal(await tab.page.locator(".staircase td").count(), 3 * 16);
    await tab.audit();
    await tab.stored((works) => works.some(({ moves }) => moves?.length === 2));
    await tab.page.reload();
    await tab.cell("Ida goes with lemon: no").waitFor();
    await tab.press("Try it with a grid for each list");
    await tab.page.locator(".board table + table").waitFor();
  },
);
