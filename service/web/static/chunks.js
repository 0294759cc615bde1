// Each chunk's own value of an observable, over the estimate in its band of one standard error.

import { request } from "./api.js";
import { Chart } from "./chart.js";
import { fill, h, select } from "./dom.js";
import { count, counted, estimate } from "./format.js";
import { colours, drawMarker, SHAPES, swatch } from "./marks.js";
import { Scale } from "./scale.js";

// Stepping through the points should not start a process for each.
const SETTLE_MS = 300;
const LENGTHS = ["full", "short", "scout"];

/** A length has its colour and shape. A chunk that is set aside is hollow, and a bound an arrow. */
function drawChunk(pen, { length, aside, bound }, x, y, radius = 4) {
  const style = LENGTHS.indexOf(length);
  const kind = bound ?? (aside ? "unfinished" : "result");
  drawMarker(pen, kind, x, y, colours.lines[style], radius, SHAPES[style]);
}

function drawBand(pen, left, right, centre, reach) {
  pen.fillStyle = `${colours.ink}28`;
  pen.fillRect(left, centre - reach, right - left, 2 * reach);
  pen.fillStyle = colours.ink;
  pen.fillRect(left, centre - 0.75, right - left, 1.5);
}

function keyOf(page, name, chunks) {
  const entry = (paint, text) => h("span", {}, swatch(paint), h("span", {}, text));
  const kindOf = ({ length, aside, bound }) =>
    [length, aside && "set aside", bound && `${bound} bound`].filter(Boolean).join(", ");
  const missing = page.number.length - chunks.length;
  const notes = [
    missing > 0 &&
      `Undefined in ${counted(missing, "chunk")}: ${page.reasons[name] ?? "not measured"}.`,
    page.next != null &&
      `These are the first ${count(page.number.length)} of ${count(page.chunks)}.`,
    new Set(page.weight.filter(Boolean)).size > 1 && "The chunks count with unequal weights.",
    page.control.some((each) => each != null) &&
      "Part of the scatter may follow a control variate, such as the sublattice split, " +
        "which the estimate corrects for.",
  ];
  return [
    [...Map.groupBy(chunks, kindOf)].map(([kind, alike]) =>
      entry((pen) => drawChunk(pen, alike[0], 10, 10), `${count(alike.length)} ${kind}`),
    ),
    page.estimates[name]?.value != null &&
      entry((pen) => drawBand(pen, 0, 20, 10, 5), `estimate ${estimate(page.estimates[name])}`),
    notes.map((note) => note && h("span", {}, note)),
  ];
}

export function chunksView(path, names, label, signal) {
  let [page, asked] = [null, null];
  const chart = new Chart({ redraw: draw, signal });
  const key = h("div", { class: "key", id: "chunks-key" }, "No chunk is in yet.");
  const options = names.map((name) => [name, name]);
  const choice = select(options, "mfpt", { "aria-label": "Observable", onchange: draw });

  function draw() {
    if (!page) return;
    const name = choice.value;
    const chunks = page.number
      .map((number, at) => ({
        number,
        length: page.length[at],
        aside: page.set_aside[at],
        value: page.values[name]?.[at],
        bound: page.bounds[name]?.[at],
      }))
      .filter(({ value }) => value != null);
    const { value, stderr, bound } = page.estimates[name] ?? {};
    const error = bound ? 0 : (stderr ?? 0);
    const band = value == null ? [] : [value - error, value + error];
    // A span of at least 5 keeps the ticks at whole numbers.
    const x = new Scale([0, Math.max(page.number.length - 1, 5)], { margin: 0.03 });
    const y = new Scale([...chunks.map((each) => each.value), ...band], { margin: 0.07 });
    chart.draw({ x, y, titles: [label.observable(name), "chunk"] }, (pen) => {
      const { left, right } = chart.frame;
      const [centre, isCrowded] = [chart.top(value), chunks.length > 300];
      for (const each of chunks) {
        drawChunk(pen, each, chart.left(each.number), chart.top(each.value), isCrowded ? 2 : 4);
      }
      // The band lies behind the marks, unless there are so many that they would hide it.
      if (!isCrowded) pen.globalCompositeOperation = "destination-over";
      if (band.length) drawBand(pen, left, right, centre, chart.top(band[0]) - centre);
    });
    fill(key, keyOf(page, name, chunks));
  }

  async function load(wanted) {
    if (wanted !== asked) return;
    const reply = await request(`${path}/chunks`, { signal }).catch((error) => error);
    if (wanted !== asked) return;
    page = reply instanceof Error ? null : reply;
    chart.element.hidden = !page;
    if (page) draw();
    else fill(key, h("p", { class: "notice" }, reply.message));
  }

  /** The service computes the values on request, so ask only when the estimates have changed. */
  function show(point) {
    const wanted = JSON.stringify([point.chunks, point.estimates]);
    if (!point.chunks || wanted === asked) return;
    if (!asked) fill(key, "Reading the chunks…");
    asked = wanted;
    setTimeout(load, SETTLE_MS, wanted);
  }

  const head = h("div", { class: "row spread" }, h("h2", {}, "Chunks"), choice);
  return { parts: [head, chart.element, key], show };
}
