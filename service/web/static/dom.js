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

/**
 * A table that never reaches beyond the screen: it takes the first of its layouts that fits.
 * With `sorting`, headings are buttons. Its `by` is a heading, after a minus if descending.
 */
export function table(headings, rows, attributes = {}, sorting = null) {
  const heading = (text) => (sorting && text ? sortingHeading(text, sorting) : h("th", {}, text));
  const cell = (content, column) => h("td", { "data-label": headings[column] }, content);
  const head = h("thead", { class: sorting && "sorting" }, h("tr", {}, headings.map(heading)));
  const body = h("tbody", {}, rows.map((cells) => h("tr", {}, cells.map(cell))));
  // The ruler has the width on offer, and a height that no layout changes.
  const [ruler, element] = [h("div"), h("table", attributes, head, body)];
  const holder = h("div", {}, ruler, element);
  const fits = (layout) => {
    holder.className = layout;
    return element.offsetWidth <= ruler.offsetWidth;
  };
  new ResizeObserver(() => {
    if (fits("wide")) return;
    const widths = [...element.rows[0].cells].map((each) => each.offsetWidth);
    if (fits("tight")) return;
    holder.className = "stacked";
    // Cells keep their column's width, so that all rows wrap alike.
    for (const each of body.querySelectorAll("td")) {
      each.style.setProperty("--column", `${widths[each.cellIndex]}px`);
    }
  }).observe(ruler);
  return holder;
}

function sortingHeading(text, { by, sort }) {
  const order = by === text ? "ascending" : by === `-${text}` ? "descending" : null;
  const next = order === "ascending" ? `-${text}` : order ? "" : text;
  return h("th", { "aria-sort": order }, button(text, () => sort(next), { title: "Sort" }));
}

/** As `fill`, but the heading that a keyboard user is on keeps the focus. */
export function refill(holder, ...children) {
  const buttons = () => [...holder.querySelectorAll("th button")];
  const place = buttons().indexOf(document.activeElement);
  fill(holder, ...children);
  buttons()[place]?.focus({ preventScroll: true });
}

export function setTitle(text) {
  document.title = `${text} · chemosweep`;
}
