// One curve of a point in its band of one standard error. The survival curve has its fit too.

import { Chart } from "./chart.js";
import { checkbox, fill, h } from "./dom.js";
import { number, symbol, unit } from "./format.js";
import { colours, swatch } from "./marks.js";
import { Scale } from "./scale.js";

const LEAST_SURVIVAL = { log: 1e-4, linear: 2e-3 };
const FIT_STEPS = 200;

function trace(chart, points) {
  chart.pen.beginPath();
  for (const [x, y] of points) {
    chart.pen.lineTo(chart.left(x), Math.min(chart.top(y), chart.frame.bottom + 50));
  }
}

function paint(chart, { x, value, stderr }) {
  const { pen } = chart;
  const shifted = (sign) => x.map((place, at) => [place, value[at] + sign * (stderr?.[at] ?? 0)]);
  pen.strokeStyle = colours.lines[0];
  pen.fillStyle = `${colours.lines[0]}40`;
  pen.lineWidth = 2;
  trace(chart, [...shifted(1), ...shifted(-1).reverse()]);
  pen.fill();
  trace(chart, shifted(0));
  pen.stroke();
}

function paintFit(chart, { offset, scale, xi }, end) {
  const times = Array.from({ length: FIT_STEPS + 1 }, (_, step) => (end * step) / FIT_STEPS);
  chart.pen.strokeStyle = colours.lines[1];
  chart.pen.setLineDash([7, 5]);
  trace(
    chart,
    times.map((time) => [time, Math.exp(-(((time + offset) / scale) ** xi))]),
  );
  chart.pen.stroke();
}

function keyEntry(colour, starts, length, ...text) {
  const picture = swatch((pen) => {
    pen.fillStyle = colour;
    for (const start of starts) pen.fillRect(start, 9, length, 2);
  });
  return h("span", {}, picture, h("span", {}, text));
}

function fitKey(fit) {
  if (!fit) return h("span", {}, "No fit: the curve has too few usable times.");
  const time = fit.offset ? `((t+${number(fit.offset)})` : "(t";
  return keyEntry(
    colours.lines[1],
    [0, 12],
    8,
    ["fit exp[−", symbol(`${time}/\\tau)^\\xi`), "], "],
    [symbol("\\xi"), ` = ${number(fit.xi, 3)}, `, symbol("\\tau"), ` = ${number(fit.scale, 4)}`],
  );
}

function keyOf(curve) {
  if (!curve) return "No chunk is in yet.";
  if (!curve.x.length) return "It is undefined here.";
  return [
    keyEntry(colours.lines[0], [0], 20, curve.stderr ? "measured ± standard error" : "measured"),
    curve.name === "survival" && fitKey(curve.fit),
  ];
}

/** The values that the axes must hold. A survival curve's far tail rests on few searches. */
function extent({ name, x, value, stderr }, log) {
  if (name !== "survival") {
    const band = (sign) => value.map((each, at) => each + sign * (stderr?.[at] ?? 0));
    return [x, [...band(1), ...(log ? value : band(-1))]];
  }
  const least = LEAST_SURVIVAL[log ? "log" : "linear"];
  const tail = value.findIndex((each) => each < least);
  const lowest = Math.min(Math.max(value.at(tail) ?? 0, least), 0.1);
  return [
    [0, x.at(tail) || 1],
    [log ? lowest : 0, 1],
  ];
}

/** `info` holds the curve's labels, as its sweep gives them. */
export function curveView(name, info, model, signal) {
  let [curve, log] = [null, info.log_x || info.log_y];
  const chart = new Chart({ redraw: draw, signal });
  const key = h("div", { class: "key", id: `${name}-key` });
  const titles = [
    [info.symbol ? symbol(info.symbol) : name, unit(info.unit, model)],
    [info.x_symbol ? symbol(info.x_symbol) : info.x_name, unit(info.x_unit, model)],
  ];

  function draw() {
    const logY = log && (info.log_y || !info.log_x);
    const [xs, ys] = extent(curve ?? { name, x: [], value: [] }, logY);
    const x = new Scale(xs, { log: log && info.log_x });
    chart.draw({ x, y: new Scale(ys, { log: logY, margin: 0.02 }), titles }, () => {
      if (curve) paint(chart, curve);
      if (name === "survival" && curve?.fit) paintFit(chart, curve.fit, xs[1]);
    });
    fill(key, keyOf(curve));
  }

  function onchange({ target }) {
    log = target.checked;
    draw();
  }

  function show(latest) {
    curve = latest;
    draw();
  }

  const scaleSwitch = checkbox("log scale", { checked: log, onchange });
  const head = h("div", { class: "row spread" }, h("h2", {}, info.description || name), scaleSwitch);
  return { name, parts: [head, chart.element, key], show };
}
