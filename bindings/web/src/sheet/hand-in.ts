// The form that names and downloads a student's file of answers.

import { box, download, element, explained } from "../dom";
import type { Remote } from "../engine/remote";
import type { SheetWork } from "../work/format";
import { save } from "../work/storage";
import type { ExerciseCard } from "./exercise";

const ABOUT =
  "This page sends nothing to your teacher. Download your answers, and hand that file in.";

export function handInForm(
  work: SheetWork,
  cards: ExerciseCard[],
  remote: Remote,
  onName: () => void,
): HTMLElement {
  const name = element("input", {
    value: work.student,
    // A class's files would otherwise all have one name.
    required: true,
    pattern: ".*\\S.*",
    maxLength: 100,
    autocomplete: "name",
  });
  name.oninput = () => {
    work.student = name.value;
    save(work);
    onName();
  };
  const status = element("div", { role: "status", className: "muted" });
  const submit = async () => {
    const answers = cards
      .map(({ exercise: { label, kind }, answer }) => ({ label, kind, answer: answer.text }))
      .filter(({ answer }) => answer.trim() !== "");
    const file = `${work.student.trim().replace(/\.kb$/i, "")}.kb`;
    try {
      download(file, await remote.call("submission", { answers }));
      status.textContent = `${file} answers ${answers.length} of ${cards.length}.`;
    } catch (failure) {
      status.replaceChildren(explained(failure));
    }
  };
  const form = element(
    "form",
    { className: "card stack hand-in", ariaLabel: "Hand in" },
    element("h2", {}, "Hand in"),
    element("p", {}, ABOUT),
    box(
      "row",
      element("label", { className: "row grow" }, "Your name", name),
      element("button", { className: "primary" }, "Download"),
    ),
    status,
  );
  form.onsubmit = (event) => {
    event.preventDefault();
    void submit();
  };
  return form;
}
