// Asks the engine about a sheet, with the files that the sheet carries.

import type { Reply, Sheet } from "../engine/protocol";
import type { Remote } from "../engine/remote";
import type { SheetSource } from "../work/format";

function lent({ attached }: SheetSource): { files: Map<string, Blob> } {
  return { files: new Map(attached.map(([name, text]) => [name, new Blob([text])])) };
}

export function readSheet(remote: Remote, source: SheetSource): Promise<Sheet> {
  return remote.call("sheet", { text: source.text }, lent(source));
}

export function mark(
  remote: Remote,
  source: SheetSource,
  label: string,
  answer: string,
): Promise<Reply<"mark">> {
  return remote.call("mark", { text: source.text, label, answer }, lent(source));
}
