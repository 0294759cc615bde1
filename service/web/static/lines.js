// An observable against one axis, with error bars and a line for each value of a second axis.

import { h } from "./dom.js";
import { number } from "./format.js";
import {
  BOUND_COLOUR,
  INK,
  LINE_COLOURS,
  UNFINISHED_GREY,
  drawMarker,
  shade,
  swatch,
} from "./marks.js";
import { MOST_LINES } from "./plot-choice.js";
import { Scale } from "./scale.js";

const CROWD = 1500;
// Shapes cannot be told apart where markers overlap, so colour has to do it.
const IN_A_CROWD = { unfinished: UNFINISHED_GREY, lower: BOUND_COLOUR, upper: BOUND_COLOUR };

function* reach(marks) {
  for (const { found } of marks) {
    yield found.value;
    if (!found.bound && found.stderr)
      yield* [found.value - found.stderr, found.value + found.stderr];
  }
}

/** Only neighbouring results are joined: a line across a gap would pass for data. */
function drawLine(pen, marks, places, onGrid) {
  // Points that share an x differ in something else, and form no curve.
  const at = (mark) => places.get(mark.x);
  const clash = (mark, next) =>
    next && at(mark) === at(next) && mark.found.value !== next.found.value;
  if (marks.some((mark, position) => clash(mark, marks[position + 1]))) return;
  let last = null;
  pen.beginPath();
  for (const mark of marks) {
    const joined = last && mark.kind === "result" && (!onGrid || at(mark) - at(last) <= 1);
    if (joined) pen.lineTo(mark.left, mark.top);
    else pen.moveTo(mark.left, mark.top);
    last = mark.kind === "result" ? mark : null;
  }
  pen.stroke();
}

function drawErrorBar(chart, { left, found, kind }, cap) {
  const { pen, frame } = chart;
  const top = chart.top(found.value + found.stderr);
  const bottom = Math.min(chart.top(found.value - found.stderr), frame.bottom + 2);
  pen.globalAlpha = kind === "result" ? 1 : 0.4;
  pen.fillRect(left - 0.6, top, 1.2, bottom - top);
  for (const end of cap ? [top, bottom] : []) pen.fillRect(left - cap, end - 0.6, 2 * cap, 1.2);
  pen.globalAlpha = 1;
}

function drawMarks(chart, marks, colourOf) {
  // What is no result goes on top, so that a crowd cannot hide it.
  for (const kind of ["result", "unfinished", "lower", "upper"]) {
    const alike = marks.filter((mark) => mark.kind === kind);
    const crowded = alike.length > CROWD;
    const radius = crowded ? 2 : alike.length > 200 ? 3 : 4;
    const covered = new Set();
    for (const mark of alike) {
      const spot = (mark.left >> 2) * 4096 + (mark.top >> 2);
      if (crowded && covered.has(spot)) continue;
      covered.add(spot);
      const colour = (alike.length > 200 && IN_A_CROWD[kind]) || colourOf(mark.y);
      chart.pen.fillStyle = colour;
      if (!mark.found.bound && mark.found.stderr) drawErrorBar(chart, mark, crowded ? 0 : radius);
      drawMarker(chart.pen, kind, mark.left, mark.top, colour, radius);
    }
  }
}

export function drawLines(chart, marks, { x, second, logValue, valueTitle, label }) {
  const colour = second?.values.length > MOST_LINES && new Scale(second.values, second);
  const colourOf = (value) =>
    colour ? shade(colour.share(value)) : LINE_COLOURS[second ? second.values.indexOf(value) : 0];
  const entry = (value) => {
    const picture = swatch((pen) => {
      pen.fillStyle = colourOf(value);
      pen.fillRect(0, 8.5, 20, 3);
    });
    return h("span", {}, picture, h("span", {}, label.symbol(second.name), ` = ${number(value)}`));
  };
  const layout = {
    x: new Scale(x.values, { log: x.log, margin: 0.04 }),
    y: new Scale(reach(marks), { log: logValue, margin: 0.08 }),
    colour: colour || null,
    titles: [valueTitle, label.parameter(x.name), colour && label.parameter(second.name)],
    legend: second && !colour && second.values.map(entry),
  };
  chart.draw(layout, (pen) => {
    const lines = new Map();
    for (const mark of marks) {
      [mark.left, mark.top] = [chart.left(mark.x), chart.top(mark.found.value)];
      (lines.get(mark.y) ?? lines.set(mark.y, []).get(mark.y)).push(mark);
    }
    const places = new Map(x.values.map((value, place) => [value, place]));
    pen.lineWidth = 1.5;
    for (const [value, line] of marks.length <= CROWD ? lines : []) {
      pen.strokeStyle = colourOf(value);
      drawLine(
        pen,
        line.sort((a, b) => a.x - b.x),
        places,
        x.onGrid,
      );
    }
    drawMarks(chart, marks, colourOf);
    chart.targets = marks;
  });
  const level = { lower: 18, upper: 2 };
  return {
    swatch: (kind) => swatch((pen) => drawMarker(pen, kind, 10, level[kind] ?? 10, INK)),
    remark: marks.length > 0 && "Bars are one standard error, where larger than the dot.",
  };
}
