// A picture of one run: the field, the searchers and where they have just been.

import { request } from "./api.js";
import { Chart } from "./chart.js";
import { fill, h } from "./dom.js";
import { count, counted, symbol, unit } from "./format.js";
import { colours, ramp } from "./marks.js";
import { Scale } from "./scale.js";

// Stepping through the points should not start a run for each.
const SETTLE_MS = 300;
const WALL = [140, 140, 140];

/** `colourOf` gives a cell's red, green, blue and opacity. */
function cellImage(cells, colourOf) {
  const side = cells.length;
  const image = new ImageData(side, side);
  cells.forEach((column, x) =>
    column.forEach((value, y) => image.data.set(colourOf(value), 4 * ((side - 1 - y) * side + x))),
  );
  const canvas = new OffscreenCanvas(side, side);
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

function drawPaths(chart, { paths, box }) {
  const { pen } = chart;
  pen.beginPath();
  for (const path of paths) {
    path.forEach(([x, y], at) => {
      const [lastX, lastY] = path[at - 1] ?? [Infinity, Infinity];
      const wrapped = Math.max(Math.abs(x - lastX), Math.abs(y - lastY)) > box / 2;
      pen[wrapped ? "moveTo" : "lineTo"](chart.left(x), chart.top(y));
    });
  }
  pen.stroke();
}

function drawSearchers(chart, { positions, headings }, radius) {
  const { pen } = chart;
  // White with a dark rim shows on any field, and on light or dark paper.
  pen.strokeStyle = "#22303c";
  pen.fillStyle = "white";
  positions.forEach(([x, y], at) => {
    const [left, top] = [chart.left(x), chart.top(y)];
    pen.beginPath();
    // Starting at the centre leaves a spoke that shows the heading.
    pen.moveTo(left, top);
    pen.arc(left, top, radius, -headings[at], 2 * Math.PI - headings[at]);
    pen.fill();
    pen.stroke();
  });
}

function drawSnapshot(chart, snapshot, model) {
  const { box, field, solid, field_origin: origin } = snapshot;
  const colour = field && new Scale(field.flatMap((column, x) => column.filter((_, y) => !solid?.[x]?.[y])));
  const start = field ? origin : model?.on_lattice ? -0.5 : 0;
  const side = new Scale([start, start + box]);
  const title = (name) => [symbol(name), unit("length", model)];
  const titles = [title("y"), title("x"), field && snapshot.field_name];
  chart.draw({ x: side, y: side, colour, titles, grid: false }, (pen) => {
    const { left, right, top, bottom } = chart.frame;
    pen.imageSmoothingEnabled = !model?.on_lattice;
    const cover = (image) => pen.drawImage(image, left, top, right - left, bottom - top);
    if (field) cover(cellImage(field, (value) => [...ramp(colour.share(value)), 255]));
    if (solid) cover(cellImage(solid, (isWall) => [...WALL, 255 * isWall]));
    pen.strokeStyle = field ? "#ffffff" : colours.lines[0];
    pen.globalAlpha = snapshot.paths.length > 20 ? 0.35 : 0.9;
    drawPaths(chart, snapshot);
    pen.globalAlpha = 1;
    const trueRadius = ((model?.on_lattice ? 0.4 : 1) * (right - left)) / box;
    drawSearchers(chart, snapshot, Math.max(trueRadius, snapshot.positions.length > 300 ? 2 : 3.5));
  });
}

export function snapshotView(path, model, signal) {
  let snapshot = null;
  const redraw = () => snapshot && drawSnapshot(chart, snapshot, model);
  const chart = new Chart({ redraw, signal, square: true });
  const caption = h("div", { class: "key", id: "snapshot-key" }, "Running the model…");

  async function load() {
    try {
      snapshot = await request(`${path}/snapshot`, { signal });
    } catch (error) {
      return fill(caption, h("p", { class: "notice" }, error.message));
    }
    const { positions, searchers } = snapshot;
    const share = positions.length < searchers ? `${count(positions.length)} of ` : "";
    const walls = snapshot.solid ? ". Walls are grey" : "";
    const when = snapshot.time ? `at t = ${Number(snapshot.time.toPrecision(3))}` : "after its warm-up";
    fill(caption, `${share}${counted(searchers, "searcher")} in one run, ${when}${walls}`);
    redraw();
  }

  setTimeout(load, SETTLE_MS);
  return [h("div", { class: "row spread" }, h("h2", {}, "Snapshot")), chart.element, caption];
}
