// One line of the form: a parameter from the model's schema, either fixed or swept.

import { fill, h, select, textInput } from "./dom.js";
import { number, symbol, unit } from "./format.js";

const FORMS = {
  fixed: ["value"],
  list: ["values"],
  linear: ["from", "to", "points"],
  log: ["from", "to", "points"],
  range: ["from", "to", "step"],
};

/** "0,5" is passed on whole, for the service to refuse: it could be one number or two. */
function listItems(text) {
  return text
    .replace(/^\s*\[|\]\s*$/g, "")
    .split(/,\s+|,$|[;\s]+/)
    .flatMap((item) => (/\.|,.*,/.test(item) ? item.split(",") : [item]))
    .filter(Boolean);
}

export function parameterEditor(name, schema, model) {
  const boxes = h("div", { class: "boxes" });
  const options = Object.keys(FORMS).map((form) => [form, form]);
  const form = select(options, "fixed", { "aria-label": `${name} form`, onchange: showBoxes });
  const inputs = new Map();
  const fallback = schema.default === undefined ? "optional" : number(schema.default);

  function input(part) {
    const placeholder = { value: fallback, values: "1, 10, 100" }[part] ?? part;
    if (!inputs.has(part)) {
      inputs.set(part, textInput({ name, placeholder, "aria-label": `${name} ${part}` }));
    }
    return inputs.get(part);
  }

  function showBoxes() {
    fill(boxes, FORMS[form.value].map(input));
  }

  /** Put the parameter into the sweep, unless it is left at its default. */
  function addTo(spec) {
    const [first, end, size] = FORMS[form.value].map((part) => input(part).value.trim());
    if (form.value === "list") {
      spec.sweep[name] = listItems(first);
    } else if (form.value !== "fixed") {
      const sizeKey = form.value === "range" ? "step" : "num";
      spec.sweep[name] = { [form.value]: [first, end], [sizeKey]: size };
    } else if (first) {
      spec.params[name] = first;
    }
  }

  showBoxes();
  const label = h(
    "div",
    {},
    h("code", {}, name),
    schema["x-symbol"] !== name && [" ", symbol(schema["x-symbol"])],
    h("small", {}, schema.description, unit(schema["x-unit"], model)),
  );
  return { element: h("div", { class: "parameter" }, label, form, boxes), addTo };
}
