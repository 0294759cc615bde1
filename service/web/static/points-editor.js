// The form's list of parameter sets, as JSON with one set on each line.

import { h, muted } from "./dom.js";
import { parse } from "./json.js";

export function pointsEditor(rows = []) {
  const box = h(
    "textarea",
    { name: "points", rows: 6, spellcheck: "false", "aria-label": "Listed points" },
    rows.map((row) => JSON.stringify(row)).join("\n"),
  );
  box.placeholder = '{"L": 50, "N": 30}\n{"L": 100, "N": 120}';

  function readLine(line, place) {
    try {
      return line.trim() ? [parse(line.replace(/,\s*$/, ""))] : [];
    } catch {
      const problem = `points: line ${place + 1} must be like {"L": 50, "N": 30}`;
      throw Object.assign(new Error(problem), { field: "points" });
    }
  }

  /** Throws if a line is not JSON. */
  function read() {
    const points = box.value.split("\n").flatMap(readLine);
    return points.length ? points : undefined;
  }

  const hint = muted("One set of parameters on each line. Each is combined with all that is swept.");
  const body = h("div", { class: "stack" }, hint, box);
  const element = h("details", { open: rows.length > 0 }, h("summary", {}, "Listed points"), body);
  return { element, read };
}
