// A sweep's live plot: picks the points to show, has them drawn, and says what the marks mean.

import { Chart } from "./chart.js";
import { fill, h } from "./dom.js";
import { paced } from "./feed.js";
import { count, number } from "./format.js";
import { drawHeatMap } from "./heat-map.js";
import { drawLines } from "./lines.js";
import { KINDS, kindOf } from "./marks.js";
import { choiceControls, heldValue, isLog, plotAxes } from "./plot-choice.js";
import { estimateText } from "./status.js";

// A sweep with no axis still has its points.
const byIndex = (points) => ({
  name: "point",
  log: false,
  at: (index) => index,
  values: Array.from({ length: points }, (_, index) => index),
});

const fits = (value, log) => value != null && (!log || value > 0);

function selection(feed, { x, second, logValue }, held) {
  const marks = [];
  const tally = { result: 0, unfinished: 0, lower: 0, upper: 0, waiting: 0, unplotted: 0 };
  for (let index = 0; index < feed.estimates.length; index++) {
    if (!held.every(([axis, value]) => value === undefined || axis.at(index) === value)) continue;
    const found = feed.estimates[index];
    const mark = found && { index, x: x.at(index), y: second ? second.at(index) : 0, found };
    if (!found) {
      tally.waiting++;
    } else if (!fits(found.value, logValue) || !fits(mark.x, x.log) || !fits(mark.y, second?.log)) {
      tally.unplotted++;
    } else {
      mark.kind = kindOf(found);
      tally[mark.kind]++;
      marks.push(mark);
    }
  }
  return { marks, tally };
}

function key(tally, swatch, remark) {
  const entry = (kind, picture, text) =>
    tally[kind] > 0 && h("span", { "data-kind": kind }, picture, `${count(tally[kind])} ${text}`);
  return [
    Object.entries(KINDS).map(([kind, text]) => entry(kind, swatch(kind), text)),
    entry("waiting", null, "with no estimate"),
    entry("unplotted", null, "undefined or off the scale"),
    remark && h("span", {}, remark),
  ];
}

export function explorer(feed, choice, label) {
  const axes = plotAxes(feed.sweep);
  const legend = h("div", { class: "key", id: "key" });
  const chart = new Chart({
    redraw: draw,
    signal: feed.signal,
    open: ({ index }) => (location.hash = `#/sweeps/${feed.sweep.id}/points/${index}`),
    describe: ({ index, found }) => [
      axes.map((axis) => h("div", {}, label.symbol(axis.name), ` = ${number(axis.at(index))}`)),
      h("strong", {}, `${feed.observable} `, estimateText(found, found.state)),
      kindOf(found) !== "result" && h("div", {}, KINDS[kindOf(found)]),
    ],
  });

  function draw() {
    const chosen = (name) => {
      const axis = axes.find((axis) => axis.name === name);
      const log = axis && isLog(axis, choice);
      return axis && { ...axis, log, values: axis.values.filter((value) => !log || value > 0) };
    };
    const view = {
      x: chosen(choice.x) ?? byIndex(feed.estimates.length),
      second: chosen(choice.second),
      logValue: isLog({ name: feed.observable, log: false }, choice),
      valueTitle: label.observable(feed.observable),
      label,
    };
    const held = axes
      .filter(({ name }) => name !== choice.x && name !== choice.second)
      .map((axis) => [axis, heldValue(axis, choice)]);
    const { marks, tally } = selection(feed, view, held);
    const paint = choice.heatMap && view.second ? drawHeatMap : drawLines;
    const { swatch, remark } = paint(chart, marks, view);
    fill(legend, key(tally, swatch, remark));
  }

  const drawSoon = paced(draw);
  feed.on("reload", draw);
  feed.on("point", drawSoon);
  return [choiceControls(feed, choice, axes, draw), chart.element, legend];
}
