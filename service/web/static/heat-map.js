// An observable over two axes. A bound never takes a colour from the scale.

import { colours, drawRanks, shade, swatch, triangle } from "./marks.js";
import { Scale } from "./scale.js";

// In a smaller cell, stripes and arrows cannot be made out.
const LEGIBLE_PIXELS = 9;
// The points of a search lie on no grid, so each gets a small cell of its own.
const SCATTERED_PIXELS = 11;

/** Each value's cell reaches half way to its neighbours. */
function cellEdges({ values, log }) {
  if (values.length === 1) {
    const [only] = values;
    return new Map([[only, only ? [0.9 * only, 1.1 * only] : [-0.5, 0.5]]]);
  }
  const between = (a, b, share) => (log ? a * (b / a) ** share : a + (b - a) * share);
  const edges = values.map((value, at) =>
    at ? between(values[at - 1], value, 0.5) : between(value, values[1], -0.5),
  );
  edges.push(between(values.at(-1), values.at(-2), -0.5));
  return new Map(values.map((value, at) => [value, [edges[at], edges[at + 1]]]));
}

const padded = (axis) => (axis.isRange ? { ...axis, margin: 0.03 } : axis);

function stripes(pen) {
  const tile = new OffscreenCanvas(8, 8).getContext("2d");
  tile.fillStyle = `${colours.paper}66`;
  tile.fillRect(0, 0, 8, 8);
  tile.strokeStyle = colours.paper;
  tile.lineWidth = 2.5;
  tile.stroke(new Path2D("M-2 2L2 -2M0 8L8 0M6 10L10 6"));
  return pen.createPattern(tile.canvas, "repeat");
}

function drawCell(pen, { kind, left, top, width, height }, colour, pattern) {
  const legible = Math.min(width, height) >= LEGIBLE_PIXELS;
  const box = [left - width / 2, top - height / 2, width, height];
  const isBound = kind === "lower" || kind === "upper";
  const isTinyAndUnfinished = kind === "unfinished" && !legible;
  pen.fillStyle = isBound ? colours.bound : isTinyAndUnfinished ? colours.unfinished : colour;
  pen.fillRect(...box);
  if (!legible || kind === "result") return;
  pen.fillStyle = isBound ? colours.paper : pattern;
  pen.beginPath();
  if (isBound) triangle(pen, left, top, Math.min(8, width / 3, height / 3), kind);
  else pen.rect(...box);
  pen.fill();
}

export function drawHeatMap(chart, allMarks, { x, second, logValue, valueTitle }) {
  const [columns, rows] = [x, second].map(cellEdges);
  const marks = allMarks.filter((mark) => columns.has(mark.x) && rows.has(mark.y));
  const values = marks.filter(({ found }) => !found.bound).map(({ found }) => found.value);
  const colour = new Scale(values, { log: logValue });
  const layout = {
    x: new Scale([...columns.values()].flat(), padded(x)),
    y: new Scale([...rows.values()].flat(), padded(second)),
    colour,
    titles: [second.title, x.title, valueTitle],
    grid: false,
  };
  let [typical, overlapping] = [LEGIBLE_PIXELS, false];
  chart.draw(layout, (pen) => {
    const pattern = stripes(pen);
    const span = (edges, toPixel) => {
      const [from, to] = edges.map((edge) => Math.round(toPixel(edge))).sort((a, b) => a - b);
      const size = Math.max(to - from, 1);
      return [from + size / 2, size];
    };
    const pixels = (cells, toPixel) =>
      new Map([...cells].map(([value, edges]) => [value, span(edges, toPixel)]));
    const [across, down] = [pixels(columns, chart.left), pixels(rows, chart.top)];
    const drawn = new Map([...rows.keys()].map((value) => [value, new Map()]));
    for (const mark of marks) {
      [mark.left, mark.width] = across.get(mark.x);
      [mark.top, mark.height] = down.get(mark.y);
      if (x.isRange) [mark.left, mark.width] = [chart.left(mark.x), SCATTERED_PIXELS];
      if (second.isRange) [mark.top, mark.height] = [chart.top(mark.y), SCATTERED_PIXELS];
      overlapping ||= (drawn.get(mark.y).get(mark.x) ?? mark.found.value) !== mark.found.value;
      drawn.get(mark.y).set(mark.x, mark.found.value);
    }
    // Where cells are narrower than a pixel, bounds and unfinished points must not be hidden.
    for (const results of [true, false]) {
      for (const mark of marks) {
        if ((mark.kind === "result") !== results) continue;
        drawCell(pen, mark, shade(colour.share(mark.found.value)), pattern);
        if (mark.kind === "unfinished") typical = Math.min(mark.width, mark.height);
      }
    }
    drawRanks(pen, marks, true);
    chart.targets = marks;
  });
  const sample = (kind) => (pen) => {
    const cell = { kind, left: 10, top: 10, width: 18, height: 18 };
    if (kind === "unfinished" && typical < LEGIBLE_PIXELS) {
      drawCell(pen, { ...cell, kind: "result" }, colours.unfinished);
    } else {
      drawCell(pen, cell, shade(0.5), stripes(pen));
    }
  };
  return {
    swatch: (kind) => swatch(sample(kind)),
    remarks: [overlapping && "Several points share a cell: hold the other axes at one value."],
  };
}
