// What the plot shows, and the controls that change it.

import { checkbox, field, fill, h, select } from "./dom.js";
import { number } from "./format.js";

export const MOST_LINES = 10;
const MOST_OPTIONS = 100;
const remembered = new Map();

/** The axes that vary, each with its distinct values in order and a point's value on it. */
export function plotAxes({ axes, spec }) {
  const swept = axes.filter(({ name }) => name in spec.sweep);
  const gridSize = swept.reduce((size, axis) => size * axis.values.length, 1);
  let stride = gridSize;
  return axes
    .map(({ name, values, log }) => {
      const onGrid = name in spec.sweep;
      const step = onGrid ? (stride /= values.length) : gridSize;
      const at = onGrid
        ? (index) => values[Math.floor(index / step) % values.length]
        : (index) => spec.points[Math.floor(index / step)][name];
      return { name, log, onGrid, at, values: [...new Set(values)].sort((a, b) => a - b) };
    })
    .filter((axis) => axis.values.length > 1);
}

/** The choice for a sweep. It outlives the view, so coming back from a point changes nothing. */
export function plotChoice(sweep) {
  if (!remembered.has(sweep.id)) {
    const [x, ...others] = plotAxes(sweep).sort((a, b) => b.values.length - a.values.length);
    const second = others.find((axis) => axis.onGrid || axis.values.length <= MOST_LINES);
    const { goal } = sweep.spec;
    remembered.set(sweep.id, {
      observable: goal?.minimize ?? goal?.maximize ?? "mfpt",
      x: x?.name,
      second: second?.name ?? "",
      heatMap: second?.values.length > 6,
      logs: new Map(),
      held: new Map(),
      page: 1,
    });
  }
  return remembered.get(sweep.id);
}

export const isLog = (axis, choice) => choice.logs.get(axis.name) ?? axis.log;

/** The value at which an axis outside the plot is held; undefined lets every value through. */
export function heldValue(axis, choice) {
  return axis.values[choice.held.get(axis.name) ?? (axis.onGrid ? 0 : -1)];
}

function holdControl(axis, choice, redraw) {
  const place = axis.values.indexOf(heldValue(axis, choice));
  const output = h("output", {}, place < 0 ? "any" : number(axis.values[place]));
  const oninput = ({ target }) => {
    choice.held.set(axis.name, Number(target.value));
    output.textContent = target.value < 0 ? "any" : number(axis.values[target.value]);
    redraw();
  };
  if (axis.values.length > MOST_OPTIONS) {
    const range = { min: axis.onGrid ? 0 : -1, max: axis.values.length - 1, value: place };
    return field([`At ${axis.name} = `, output], h("input", { type: "range", ...range, oninput }));
  }
  const options = axis.values.map((value, at) => [at, number(value)]);
  if (!axis.onGrid) options.unshift([-1, "any"]);
  return field(`At ${axis.name}`, select(options, place, { oninput }));
}

export function choiceControls(feed, choice, axes, redraw) {
  const element = h("div", { class: "row controls" });

  function menu(label, options, chosen, choose) {
    const onchange = ({ target }) => {
      choose(target.value);
      build();
      element.querySelector(`[aria-label="${label}"]`).focus();
      redraw();
    };
    return field(label, select(options, chosen, { "aria-label": label, onchange }));
  }

  function logSwitch(axis) {
    const onchange = ({ target }) => {
      choice.logs.set(axis.name, target.checked);
      redraw();
    };
    const disabled = axis.values?.at(-2) <= 0;
    return checkbox(`log ${axis.name}`, { checked: isLog(axis, choice), disabled, onchange });
  }

  function build() {
    const named = (names) => names.map((name) => [name, name]);
    const others = axes.filter(({ name }) => name !== choice.x);
    const shown = axes.filter(({ name }) => name === choice.x || name === choice.second);
    const hasScale = ({ name, values }) =>
      name === choice.x || choice.heatMap || values.length > MOST_LINES;
    const styles = named(["lines", "heat map"]);
    fill(
      element,
      menu("Observable", named(feed.sweep.observables), choice.observable, (name) =>
        feed.reload((choice.observable = name)),
      ),
      others.length > 0 && [
        menu("Against", named(axes.map(({ name }) => name)), choice.x, (name) => {
          if (name === choice.second) choice.second = choice.x;
          choice.x = name;
        }),
        menu(
          "Second axis",
          [["", "none"], ...named(others.map(({ name }) => name))],
          choice.second,
          (name) => (choice.second = name),
        ),
      ],
      choice.second &&
        menu("Drawn as", styles, styles[Number(choice.heatMap)][0], (style) => {
          choice.heatMap = style === "heat map";
        }),
      axes.filter((axis) => !shown.includes(axis)).map((axis) => holdControl(axis, choice, redraw)),
      [...shown.filter(hasScale), { name: choice.observable, log: false }].map(logSwitch),
    );
  }

  build();
  return element;
}
