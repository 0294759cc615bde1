// One line of the form: a parameter from the model's schema, fixed, swept or derived.

import { checkbox, fill, h, select, textInput } from "./dom.js";
import { number, symbol, unit } from "./format.js";

const FORMS = {
  fixed: ["value"],
  list: ["values"],
  linear: ["from", "to", "points"],
  log: ["from", "to", "points"],
  range: ["from", "to", "step"],
  "linear search": ["from", "to"],
  "log search": ["from", "to"],
  formula: ["formula"],
};

/** "0,5" is passed on whole, for the service to refuse: it could be one number or two. */
function listItems(text) {
  return text
    .replace(/^\s*\[|\]\s*$/g, "")
    .split(/,\s+|,$|[;\s]+/)
    .flatMap((item) => (/\.|,.*,/.test(item) ? item.split(",") : [item]))
    .filter(Boolean);
}

/** The form of a spec's value, axis or formula, and the texts of its boxes. */
function asTyped({ value, axis, formula }) {
  if (formula) return { form: "formula", formula };
  if (!axis) return { form: "fixed", value };
  if (Array.isArray(axis)) return { form: "list", values: axis.join(", ") };
  const form = Object.keys(FORMS).find((name) => name in axis);
  const [from, to] = axis[form];
  if (Object.keys(axis).length === 1) return { form: `${form} search`, from, to };
  return { form, from, to, points: axis.num, step: axis.step };
}

function numberControls(name, schema, start, model) {
  const inputs = new Map();
  const typed = asTyped(start);
  const fallback = schema.default === undefined ? "optional" : number(schema.default);

  function input(part) {
    const placeholder = { value: fallback, values: "1, 10, 100", formula: "4 / L^2" }[part] ?? part;
    const value = typed[part];
    if (!inputs.has(part)) {
      inputs.set(part, textInput({ name, placeholder, value, "aria-label": `${name} ${part}` }));
    }
    return inputs.get(part);
  }

  /** Put the parameter into the sweep, unless it is left at its default. */
  function addTo(spec, form) {
    const [first, end, size] = FORMS[form].map((part) => input(part).value.trim());
    if (form === "list") {
      spec.sweep[name] = listItems(first);
    } else if (form === "formula") {
      spec.derive[name] = first;
    } else if (form.endsWith(" search")) {
      spec.sweep[name] = { [form.split(" ")[0]]: [first, end] };
    } else if (form !== "fixed") {
      spec.sweep[name] = { [form]: [first, end], [form === "range" ? "step" : "num"]: size };
    } else if (first) {
      spec.params[name] = first;
    }
  }

  // The seed belongs to no model, and cannot be derived.
  const forms = Object.keys(FORMS).filter((form) => model || form !== "formula");
  return { forms, boxes: (form) => FORMS[form].map(input), addTo };
}

function wordControls(name, schema, { value = "", axis = schema.enum }) {
  const leftOut = schema.default === undefined ? "optional" : `default (${schema.default})`;
  const options = [["", leftOut], ...schema.enum.map((word) => [word, word])];
  const menu = select(options, value, { name, "aria-label": `${name} value` });
  const ticks = h(
    "div",
    { class: "row", role: "group", "aria-label": `${name} values` },
    [...axis, ...schema.enum.filter((word) => !axis.includes(word))].map((word) =>
      checkbox(word, { name, value: word, checked: axis.includes(word) }),
    ),
  );

  function addTo(spec, form) {
    if (form === "list") {
      spec.sweep[name] = [...ticks.querySelectorAll(":checked")].map((box) => box.value);
    } else if (menu.value) {
      spec.params[name] = menu.value;
    }
  }

  return { forms: ["fixed", "list"], boxes: (form) => (form === "list" ? ticks : menu), addTo };
}

/** It starts at the `value`, `axis` or `formula` in `start`, and else leaves the parameter out. */
export function parameterEditor(name, schema, model, start) {
  const controls = (schema.enum ? wordControls : numberControls)(name, schema, start, model);
  const boxes = h("div", { class: "boxes" });
  const showBoxes = () => fill(boxes, controls.boxes(form.value));
  const options = controls.forms.map((form) => [form, form]);
  const attributes = { "aria-label": `${name} form`, onchange: showBoxes };
  const form = select(options, asTyped(start).form, attributes);
  showBoxes();
  const label = h(
    "div",
    {},
    h("code", {}, name),
    (schema["x-symbol"] ?? name) !== name && [" ", symbol(schema["x-symbol"])],
    h("small", {}, schema.description, unit(schema["x-unit"], model)),
  );
  const element = h("div", { class: "parameter" }, label, form, boxes);
  return { element, addTo: (spec) => controls.addTo(spec, form.value) };
}
