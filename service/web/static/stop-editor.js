// The inputs of a stop rule, for a new sweep and for refining one.

import { field, h, select, textInput } from "./dom.js";

export function stopEditor(stop) {
  const input = (name, value) =>
    textInput({ name: `stop.${name}`, value, placeholder: "default", size: 8 });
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
  const absolute = Object.entries(stop.abs_error ?? {}).map(([name, error]) => [
    name,
    input(`abs_error.${name}`, error),
  ]);
  const byCount = labelled([["Chunks", chunks]]);
  const byPrecision = labelled([
    ["Relative error", relative],
    ...absolute.map(([name, control]) => [`Error of ${name}`, control]),
    ["Fewest chunks", fewest],
    ["Most chunks", most],
  ]);

  function showRule() {
    for (const element of byCount) element.hidden = rule.value !== "chunks";
    for (const element of byPrecision) element.hidden = rule.value === "chunks";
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
    return absolute.length ? { ...limits, abs_error: filled(absolute) } : limits;
  }

  showRule();
  const element = h("div", { class: "row" }, field("Stop each point", rule), byPrecision, byCount);
  return { element, read };
}
