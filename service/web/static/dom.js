// Building elements. Text only ever enters as text nodes, so no name can become markup.

export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  return fill(element, ...children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

export const card = (...children) => h("section", { class: "card" }, children);
export const muted = (...children) => h("span", { class: "muted" }, children);
export const badge = (state, text = state) => h("span", { class: `badge ${state}` }, text);
export const field = (label, ...control) =>
  h("label", { class: "field" }, h("span", {}, label), control);
export const problemBox = () => h("p", { class: "notice error", role: "alert" });
export const button = (text, onclick, attributes = {}) =>
  h("button", { type: "button", onclick, ...attributes }, text);
export const textInput = (attributes) =>
  h("input", { type: "text", autocomplete: "off", spellcheck: "false", ...attributes });

/** `options` are [value, text] pairs. */
export function select(options, chosen, attributes) {
  const items = options.map(([value, text]) =>
    h("option", { value, selected: value === chosen }, text),
  );
  return h("select", attributes, items);
}

export function checkbox(label, attributes) {
  const input = h("input", { type: "checkbox", ...attributes });
  return h("label", { class: "check" }, input, h("span", {}, label));
}

export function table(headings, rows, attributes = {}) {
  const head = h(
    "thead",
    {},
    h(
      "tr",
      {},
      headings.map((text) => h("th", {}, text)),
    ),
  );
  const body = rows.map((cells) =>
    h(
      "tr",
      {},
      cells.map((cell) => h("td", {}, cell)),
    ),
  );
  return h("div", { class: "scroller" }, h("table", attributes, head, h("tbody", {}, body)));
}

export function setTitle(text) {
  document.title = `${text} · chemosweep`;
}
