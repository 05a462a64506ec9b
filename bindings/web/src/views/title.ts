// The field in which a work is named.

import { element } from "../dom";
import type { Work } from "../work/format";

export function titleField(work: Work, onChange: () => void): HTMLElement {
  const field = element("input", {
    className: "name",
    ariaLabel: "Title",
    value: work.title,
    maxLength: 100,
  });
  field.onchange = () => {
    work.title = field.value = field.value.trim() || work.title;
    onChange();
  };
  return field;
}
