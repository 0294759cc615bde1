// The live plot of one sweep or several: has the chosen points drawn, and says what the marks mean.

import { Chart } from "./chart.js";
import { differences } from "./differences.js";
import { button, fill, h, problemBox } from "./dom.js";
import { paced } from "./feed.js";
import { count, sweepName } from "./format.js";
import { drawHeatMap } from "./heat-map.js";
import { drawLines } from "./lines.js";
import { KINDS, RANKS, drawRank, swatch } from "./marks.js";
import { choiceControls, plotChoice } from "./plot-choice.js";
import { asRun, setting } from "./rounded.js";
import { saveFigure } from "./saving.js";
import { selection } from "./selection.js";
import { estimateText } from "./status.js";

/** The axis with its values as numbers, so that one of words can be drawn like any other. */
function drawable(axis) {
  if (axis.hasWords) return { ...axis, words: axis.values, values: [...axis.values.keys()] };
  return { ...axis, values: axis.values.filter((value) => !axis.log || value > 0) };
}

function key(tally, { sample, best, heatMap }, remarks) {
  const entry = (kind, picture, text) =>
    tally[kind] > 0 &&
    h("span", { "data-kind": kind }, picture, h("span", {}, `${count(tally[kind])} ${text}`));
  const ring = (rank) => swatch((pen) => drawRank(pen, rank, 10, 10, heatMap));
  return [
    Object.entries(KINDS).map(([kind, text]) => entry(kind, sample(kind), text)),
    entry("best", ring("best"), best),
    entry("tie", ring("tie"), RANKS.tie),
    entry("repeated", null, "the same as another point"),
    entry("waiting", null, "with no estimate"),
    entry("unplotted", null, "undefined or off the scale"),
    remarks.filter(Boolean).map((remark) => h("span", {}, h("span", {}, remark))),
  ];
}

/** Each sweep's name, with what sets it apart if another has that name too. */
function legendName(sweep, sweeps) {
  const named = (each) => [sweepName(each), ...differences(each, sweeps)].join(", ");
  const isAmbiguous = sweeps.some((other) => other.id !== sweep.id && named(other) === named(sweep));
  return isAmbiguous ? `${named(sweep)} (${sweep.id})` : named(sweep);
}

/**
 * `caption` gives the heading of a saved figure. The `optimum`, if there is one, follows the
 * observable and is marked. Nothing is drawn before `update` is called.
 */
export function explorer(sources, { choices, label, signal, caption, optimum }) {
  const sweeps = () => sources.map(({ feed }) => feed.sweep);
  const nameOf = (source) => sources.length > 1 && legendName(source.feed.sweep, sweeps());
  const [controls, problem] = [h("div", { class: "row controls" }), problemBox()];
  const [heading, legend] = [h("figcaption"), h("div", { class: "key", id: "key" })];
  const chart = new Chart({
    redraw: draw,
    signal,
    describe,
    open: ({ index, family }) => {
      location.hash = `#/sweeps/${family.source.feed.sweep.id}/points/${index}`;
    },
  });
  const figure = h("figure", {}, heading, chart.element, legend);
  const saving = button("Save figure", save, { class: "last" });
  let [choice, updates] = [null, 0];

  function describe({ index, found, across, kind, rank, family: { source } }) {
    const fixed = Object.keys(source.feed.sweep.rounded).filter((name) => source.fixed(name));
    const value = (name, estimate) =>
      h("div", {}, h("strong", {}, `${name} `, estimateText(estimate, estimate.state)));
    return [
      nameOf(source),
      [...source.axes.map(({ name }) => name), ...Object.keys(found.derived), ...fixed].map((name) =>
        h("div", {}, setting(name, source.reader(name)(index, found), [found], label)),
      ),
      across && value(choice.x.name, across),
      value(choice.y.name, found),
      kind !== "result" && h("div", {}, KINDS[kind]),
      rank && h("div", {}, RANKS[rank]),
    ];
  }

  function horizontal(marks) {
    const { x, heatMap } = choice;
    if (!x) return { values: marks.map((mark) => mark.x), title: "point" };
    if (x.isMeasured) return { ...x, title: label.observable(x.name) };
    const axis = asRun(drawable(x), marks, "x", label, { freely: !heatMap });
    // A derived parameter has values only where points have run.
    return heatMap ? axis : { ...axis, values: axis.values.concat(marks.map((mark) => mark.x)) };
  }

  function draw() {
    if (!choice) return;
    const { y, x, second, heatMap, further, lines, mostLines } = choice;
    const { marks, families, tally } = selection(sources, choice, optimum?.standing ?? (() => {}));
    const view = {
      x: horizontal(marks),
      second: second && asRun(drawable(second), marks, "y", label),
      logValue: y.log,
      valueTitle: label.observable(y.name),
      families, nameOf, label, mostLines,
    };
    const { swatch: sample, remarks } = (heatMap ? drawHeatMap : drawLines)(chart, marks, view);
    const shown = marks.map(({ found }) => found);
    const held = further
      .filter((axis) => axis.held !== undefined)
      .map(({ name, held }, at) => [at ? ", " : "At ", setting(name, held, shown, label)]);
    const naming = (opening, names) => {
      const symbols = [...new Set(names)].filter((n) => n && n !== x?.name).map(label.symbol);
      return symbols.length > 0 && [opening, symbols.map((each, at) => [at > 0 && ", ", each]), "."];
    };
    const drawn = new Set(families.map(({ source }) => source));
    const absent = sources.filter((source) => !drawn.has(source)).map(nameOf).filter(Boolean);
    fill(
      legend,
      held.length > 0 && h("span", { class: "held" }, h("span", {}, held)),
      key(tally, { sample, best: `${optimum?.direction} ${y.name}`, heatMap }, [
        naming(x?.isMeasured ? "Markers grow with " : "Lines run along ", lines.map(({ along }) => along)),
        naming("Changing in step: ", lines.flatMap(({ followers }) => followers)),
        absent.length > 0 && `Nothing to show of ${absent.join("; ")}.`,
        ...remarks,
      ]),
    );
  }

  function save() {
    if (!choice) return;
    const names = [...new Set(sweeps().map(sweepName))].join(", ").slice(0, 80);
    const against = choice.x ? ` against ${choice.x.name}` : "";
    fill(heading, caption());
    saveFigure(figure, chart, draw, `${names}, ${choice.y.name}${against}`);
    fill(heading);
  }

  function choose(changes) {
    choices.set(changes);
    update().catch((error) => (problem.textContent = error.message));
  }

  async function update() {
    const turn = ++updates;
    // Until the estimates are in, the old picture stays as it is.
    choice = null;
    const next = await plotChoice(sources, choices);
    if (turn !== updates) return;
    [choice, problem.textContent] = [next, ""];
    optimum?.follow(choice.y.name);
    const focused = controls.contains(document.activeElement) && document.activeElement.ariaLabel;
    fill(controls, choiceControls(choice, choose), saving);
    const inputs = [...controls.querySelectorAll("[aria-label]")];
    inputs.find(({ ariaLabel }) => ariaLabel === focused)?.focus();
    draw();
  }

  const drawSoon = paced(draw);
  for (const { feed } of sources) {
    // A search gives its axes new values.
    feed.on("reload", () => (feed.sweep.search && choice ? choose({}) : draw()));
    feed.on("point", drawSoon);
  }
  return { parts: [controls, problem, figure], update, draw };
}
