// The inputs of a stop rule, for a new sweep and for refining one.

import { field, fill, h, select, textInput } from "./dom.js";

export function stopEditor(stop) {
  const input = (name, value, placeholder = "default") =>
    textInput({ name: `stop.${name}`, value, placeholder, size: 8 });
  const labelled = (entries) => entries.map(([label, control]) => field(label, control));
  const rules = [
    ["precision", "at a precision"],
    ["chunks", "after a number of chunks"],
  ];
  const rule = select(rules, "chunks" in stop ? "chunks" : "precision", { onchange: showRule });
  const chunks = input("chunks", stop.chunks ?? 16);
  const relative = input("rel_error", stop.rel_error ?? 0.01);
  const fewest = input("min_chunks", stop.min_chunks);
  const most = input("max_chunks", stop.max_chunks);
  const absolute = new Map();
  const absoluteRow = h("div", { class: "row" });
  let offered = [];
  const byCount = labelled([["Chunks", chunks]]);
  const byPrecision = labelled([
    ["Relative error", relative],
    ["Fewest chunks", fewest],
    ["Most chunks", most],
  ]);

  function showRule() {
    for (const element of byCount) element.hidden = rule.value !== "chunks";
    for (const element of [...byPrecision, absoluteRow]) element.hidden = rule.value === "chunks";
  }

  /** Offer an absolute error for these observables, and for those that the rule names. */
  function offer(observables) {
    offered = [...new Set([...Object.keys(stop.abs_error ?? {}), ...observables])];
    for (const name of offered.filter((name) => !absolute.has(name))) {
      absolute.set(name, input(`abs_error.${name}`, stop.abs_error?.[name], "any"));
    }
    fill(absoluteRow, labelled(offered.map((name) => [`Error of ${name}`, absolute.get(name)])));
  }

  function read() {
    if (rule.value === "chunks") return { chunks: chunks.value };
    const filled = (entries) =>
      Object.fromEntries(
        entries.map(([key, control]) => [key, control.value.trim()]).filter(([, text]) => text),
      );
    const limits = filled([
      ["rel_error", relative],
      ["min_chunks", fewest],
      ["max_chunks", most],
    ]);
    const errors = filled(offered.map((name) => [name, absolute.get(name)]));
    return Object.keys(errors).length ? { ...limits, abs_error: errors } : limits;
  }

  showRule();
  const parts = [field("Stop each point", rule), byPrecision, absoluteRow, byCount];
  return { element: h("div", { class: "row" }, parts), offer, read };
}
