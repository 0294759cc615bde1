// The inputs of a sweep's goal: what to optimise, and for which axes separately.

import { checkbox, field, fill, h, select } from "./dom.js";

export function goalEditor(goal = {}) {
  const directions = [
    ["", "none"],
    ["minimize", "minimize"],
    ["maximize", "maximize"],
  ];
  const [first] = directions.find(([key]) => goal[key]) ?? [""];
  const direction = select(directions, first, { "aria-label": "Goal" });
  const observable = h("select", { "aria-label": "Goal's observable" });
  const axes = h("div", { class: "row" });
  const details = h("div", { class: "row" }, field("Observable", observable), axes);
  const ticked = () => [...axes.querySelectorAll(":checked")].map((box) => box.value);
  let offered = null;

  /** Follow the rest of the form, keeping the choices that still apply. */
  function offer(observables, swept) {
    details.hidden = !direction.value;
    // Rebuilding a control would take the focus from it.
    if (offered === `${observables}/${swept}`) return;
    offered = `${observables}/${swept}`;
    const [chosen, by] = observable.length
      ? [observable.value, ticked()]
      : [goal.minimize ?? goal.maximize, goal.by ?? []];
    fill(
      observable,
      observables.map((name) => h("option", { selected: name === chosen }, name)),
    );
    fill(
      axes,
      [...new Set([...by.filter((name) => swept.includes(name)), ...swept])].map((value) =>
        checkbox(`for each ${value}`, { value, checked: by.includes(value) }),
      ),
    );
  }

  function read() {
    return direction.value ? { [direction.value]: observable.value, by: ticked() } : undefined;
  }

  return { element: h("div", { class: "row" }, field("Goal", direction), details), offer, read };
}
