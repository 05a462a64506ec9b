import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import { onEachScreen, RUNAWAY, visiting } from "./support.js";

onEachScreen(
  "findings and `check` follow the typing, and Run fills the prompt's base",
  async (visit) => {
    const tab = await visit("#/write");
    await tab.sees("There is exactly one solution.", ".report");
    await tab.audit();
    await tab.fill("Program", "set s = {a, b}. slot p(s). clue p(a).");
    await tab.sees("There are several solutions.", ".report");

    await tab.fill(
      "Program",
      'say "😀". likes(Ann, tea).\nfan(?x) <- likez(?x, tea).\nsay "😀". likes(Bob).',
    );
    await tab.sees("Line 2", ".report");
    assert.deepEqual(await tab.page.locator(".cm-lintRange-warning").allTextContents(), ["likez"]);
    assert.match(
      (await tab.page.locator(".cm-lintRange-error").allTextContents()).join(""),
      /^likes/,
    );
    await tab.audit();

    await tab.fill(
      "Program",
      "likes(Ann, tea).\nfan(?x) <- likes(?x, tea).\nask likes(Ann, ?what).",
    );
    await tab.sees("No errors or findings.");
    await tab.press("Run");
    await tab.sees("= tea", ".log");
    await tab.ask("ask fan(Ann)", "Yes.");
    await tab.audit();
  },
);

visiting("the editor completes the program's own words", async (visit) => {
  const tab = await visit("#/write");
  await tab.sees("exactly one solution");
  await tab.page.getByRole("textbox", { name: "Program", exact: true }).focus();
  await tab.page.keyboard.press("Control+End");
  await tab.page.keyboard.type("ask eats(C");
  await tab.page.getByRole("option", { name: "Cy" }).waitFor();
});

visiting("a written puzzle can be solved at once, unless it reads a file", async (visit) => {
  const tab = await visit("#/write");
  await tab.drop("age.csv", "name,years\nAnn,9\n");
  await tab.sees("a puzzle must read no other file");
  await tab.page.getByRole("textbox", { name: "Program", exact: true }).press("Control+z");
  await tab.press("Solve it");
  await tab.cell("Bob eats the pear: open").waitFor();
});

onEachScreen("dropped files are read, and written ones are downloaded", async (visit) => {
  const tab = await visit("#/write");
  await tab.fill("Program", "% Data");
  await tab.drop("age.csv", Buffer.from("\ufeffname,years\r\nZoë,30\r\n", "utf16le"));
  await tab.sees('"age.csv"', ".program");
  await tab.drop("town.ttl", "@prefix : <http://example.org/> . :Ann :town :Leeds .");
  await tab.sees('"town.ttl"', ".program");
  await tab.press("Run");
  await tab.ask('ask age("Zoë", ?n), town(Ann, ?t) as "out.csv"', "Wrote out.csv");
  assert.match(await tab.download("Download out.csv"), /30,Leeds/);
  await tab.press("Files");
  await tab.audit();
  await tab.press("Close");

  // The base is rebuilt from the file as it was read, and not from the new one.
  await tab.drop("age.csv", "name,years\nZoë,99\n");
  await tab.stored(([work]) => work.dialogue.files && work.dialogue.exchanges.length === 2);
  await tab.page.reload();
  await tab.pane("Prompt");
  await tab.ask('ask age("Zoë", ?n)', "30");
});

visiting("a dropped program opens beside the present one", async (visit) => {
  const tab = await visit("#/write");
  await tab.fill("Program", "mine(a).");
  await tab.drop("pets.kb", readFileSync("../../kbs/pets.kb", "utf8").replaceAll("\n", "\r\n"));
  await tab.sees("three children", ".program");
  assert.equal(await tab.download("Download"), readFileSync("../../kbs/pets.kb", "utf8"));
  await tab.drop("latin.kb", Buffer.from("p(Zoë).", "latin1"));
  await tab.sees("UTF-8", ".notice");
  await tab.stored((works) => works.some(({ text }) => text === "mine(a)."));
});

visiting("a runaway program holds up neither the editor nor the next check", async (visit) => {
  const tab = await visit("#/write");
  await tab.fill("Program", `before(a).\n${RUNAWAY}`);
  await tab.sees("The checks stopped after 5 seconds.");
  await tab.press("Run");
  await tab.press("Stop");
  await tab.ask("ask before(a)", "Yes.");
  await tab.press("Run");
  await tab.sees("Working…");
  await tab.fill("Program", "other(a).");
  await tab.sees("No errors or findings.");
  await tab.press("Run");
  await tab.sees("Ran untitled.kb: 1 fact");
});
