// An observable against a parameter or another observable, with error bars and lines.

import { lineStyles } from "./line-styles.js";
import { colours, drawMarker, drawRanks, swatch } from "./marks.js";
import { Scale } from "./scale.js";

const CROWD = 1500;

const hasBar = (estimate) => estimate && !estimate.bound && estimate.stderr;

/** All that a scale must hold of the marks' estimates under `key`. */
function* reach(marks, key) {
  for (const { [key]: estimate } of marks) {
    yield estimate.value;
    if (hasBar(estimate)) yield* [-1, 1].map((sign) => estimate.value + sign * estimate.stderr);
  }
}

/** Only neighbouring results are joined: a line across a gap would pass for data. */
function drawLine(pen, marks, onGrid) {
  let last = null;
  pen.beginPath();
  for (const mark of marks) {
    const joined = last && mark.kind === "result" && (!onGrid || mark.step - last.step <= 1);
    if (joined) pen.lineTo(mark.left, mark.top);
    else pen.moveTo(mark.left, mark.top);
    last = mark.kind === "result" ? mark : null;
  }
  pen.stroke();
}

function joinMarks(pen, marks, { styleOf, colourOf }) {
  pen.lineWidth = 1.5;
  for (const [family, members] of Map.groupBy(marks, (mark) => mark.family)) {
    const { isJoined, dashes } = styleOf(family);
    if (!isJoined) continue;
    pen.setLineDash(dashes);
    const placed = members.filter((mark) => mark.step != null).sort((a, b) => a.step - b.step);
    for (const line of Map.groupBy(placed, (mark) => mark.y).values()) {
      pen.strokeStyle = colourOf(line[0]);
      drawLine(pen, line, family.onGrid);
    }
  }
  pen.setLineDash([]);
}

function drawErrorBars(chart, { left, top, found, across, kind }, cap) {
  const { pen, frame } = chart;
  pen.globalAlpha = kind === "result" ? 1 : 0.4;
  // A bar that reaches below zero has no end on a logarithmic scale.
  if (hasBar(found)) {
    const high = chart.top(found.value + found.stderr);
    const low = Math.min(chart.top(found.value - found.stderr), frame.bottom + 2);
    pen.fillRect(left - 0.6, high, 1.2, low - high);
    for (const end of cap ? [high, low] : []) pen.fillRect(left - cap, end - 0.6, 2 * cap, 1.2);
  }
  if (hasBar(across)) {
    const high = chart.left(across.value + across.stderr);
    const low = Math.max(chart.left(across.value - across.stderr), frame.left - 2);
    pen.fillRect(low, top - 0.6, high - low, 1.2);
    for (const end of cap ? [high, low] : []) pen.fillRect(end - 0.6, top - cap, 1.2, 2 * cap);
  }
  pen.globalAlpha = 1;
}

function drawMark(pen, { left, top, found, across, kind }, colour, radius, shape) {
  if (found.bound || !across?.bound) drawMarker(pen, kind, left, top, colour, radius, shape);
  if (!across?.bound) return;
  pen.save();
  pen.translate(left, top);
  pen.rotate(Math.PI / 2);
  drawMarker(pen, across.bound, 0, 0, colour, radius);
  pen.restore();
}

/** Against an observable, only its size shows how far along its line a marker is. */
const growth = ({ across, step, family: { steps } }) =>
  across && step != null && steps > 1 ? 0.7 + (0.8 * step) / (steps - 1) : 1;

function drawMarks(chart, marks, { styleOf, colourOf }) {
  // Bounds and unfinished points go on top, so that a crowd of results cannot hide them.
  for (const kind of ["result", "unfinished", "lower", "upper"]) {
    const alike = marks.filter((mark) => mark.kind === kind);
    const crowded = alike.length > CROWD;
    const radius = crowded ? 2 : alike.length > 200 ? 3 : 4;
    // Shapes cannot be told apart where markers overlap, so colour has to do it.
    const warning = alike.length > 200 && kind !== "result" && (colours[kind] ?? colours.bound);
    const covered = new Set();
    for (const mark of alike) {
      const spot = (mark.left >> 2) * 4096 + (mark.top >> 2);
      if (crowded && covered.has(spot)) continue;
      covered.add(spot);
      const colour = warning || colourOf(mark);
      chart.pen.fillStyle = colour;
      drawErrorBars(chart, mark, crowded ? 0 : radius);
      drawMark(chart.pen, mark, colour, radius * growth(mark), styleOf(mark.family).shape);
    }
  }
}

export function drawLines(chart, marks, view) {
  const { x, second, logValue, valueTitle } = view;
  const styles = lineStyles(marks, view);
  const layout = {
    x: x.words
      ? new Scale([-0.5, x.words.length - 0.5], x)
      : new Scale(x.isMeasured ? reach(marks, "across") : x.values, { log: x.log, margin: 0.05 }),
    y: new Scale(reach(marks, "found"), { log: logValue, margin: 0.08 }),
    colour: styles.bar,
    titles: [valueTitle, x.title, styles.bar && second.title],
    legend: styles.legend,
  };
  chart.draw(layout, (pen) => {
    for (const mark of marks) {
      [mark.left, mark.top] = [chart.left(mark.x), chart.top(mark.found.value)];
    }
    drawRanks(pen, marks);
    if (marks.length <= CROWD) joinMarks(pen, marks, styles);
    drawMarks(chart, marks, styles);
    chart.targets = marks;
  });
  const level = { lower: 18, upper: 2 };
  return {
    swatch: (kind) => swatch((pen) => drawMarker(pen, kind, 10, level[kind] ?? 10, colours.ink)),
    remarks: [
      styles.remark,
      marks.length > 0 && "Bars are one standard error, where larger than the dot.",
    ],
  };
}
