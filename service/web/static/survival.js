// The survival curve S(t), its band of one standard error, and the stretched exponential fit.

import { Chart } from "./chart.js";
import { checkbox, fill, h } from "./dom.js";
import { number, symbol, unit } from "./format.js";
import { LINE_COLOURS, swatch } from "./marks.js";
import { Scale } from "./scale.js";

const [DATA_COLOUR, FIT_COLOUR] = LINE_COLOURS;
const SMALLEST_SHOWN = { log: 1e-4, linear: 2e-3 };
const FIT_STEPS = 200;

function trace(chart, points) {
  chart.pen.beginPath();
  for (const [t, survival] of points) {
    chart.pen.lineTo(chart.left(t), Math.min(chart.top(survival), chart.frame.bottom + 50));
  }
}

function paint(chart, { t, survival, stderr, fit }, end) {
  const { pen } = chart;
  const shifted = (sign) => t.map((time, at) => [time, survival[at] + sign * (stderr?.[at] ?? 0)]);
  pen.strokeStyle = DATA_COLOUR;
  pen.fillStyle = `${DATA_COLOUR}40`;
  pen.lineWidth = 2;
  trace(chart, [...shifted(1), ...shifted(-1).reverse()]);
  pen.fill();
  trace(chart, shifted(0));
  pen.stroke();
  if (!fit) return;
  const times = Array.from({ length: FIT_STEPS + 1 }, (_, step) => (end * step) / FIT_STEPS);
  pen.strokeStyle = FIT_COLOUR;
  pen.setLineDash([7, 5]);
  trace(
    chart,
    times.map((time) => [time, Math.exp(-(((time + fit.offset) / fit.scale) ** fit.xi))]),
  );
  pen.stroke();
}

function keyOf(curve) {
  if (!curve) return "No chunk is in yet.";
  const entry = (colour, starts, length, ...text) => {
    const picture = swatch((pen) => {
      pen.fillStyle = colour;
      for (const start of starts) pen.fillRect(start, 9, length, 2);
    });
    return h("span", {}, picture, h("span", {}, text));
  };
  const { fit } = curve;
  const time = fit?.offset ? `((t+${number(fit.offset)})` : "(t";
  return [
    entry(DATA_COLOUR, [0], 20, curve.stderr ? "measured ± standard error" : "measured"),
    fit
      ? entry(
          FIT_COLOUR,
          [0, 12],
          8,
          "fit exp[−",
          symbol(`${time}/\\tau)^\\xi`),
          "], ",
          symbol("\\xi"),
          ` = ${number(fit.xi, 3)}, `,
          symbol("\\tau"),
          ` = ${number(fit.scale, 4)}`,
        )
      : h("span", {}, "No fit: the curve has too few usable times."),
  ];
}

export function survivalView(model, signal) {
  let [curve, log] = [null, true];
  const chart = new Chart({ redraw: draw, signal });
  const key = h("div", { class: "key", id: "survival-key" });

  function draw() {
    const { t, survival } = curve ?? { t: [], survival: [] };
    const smallest = SMALLEST_SHOWN[log ? "log" : "linear"];
    const tail = survival.findIndex((value) => value < smallest);
    const end = t.at(tail) ?? 1;
    const lowest = Math.min(Math.max(survival.at(tail) ?? 0, smallest), 0.1);
    const layout = {
      x: new Scale([0, end || 1]),
      y: new Scale([log ? lowest : 0, 1], { log, margin: 0.02 }),
      titles: [
        ["Survival ", symbol("S(t)")],
        ["Time ", symbol("t"), unit("time", model)],
      ],
    };
    chart.draw(layout, () => curve && paint(chart, curve, end));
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
  const head = h("div", { class: "row spread" }, h("h2", {}, "Survival curve"), scaleSwitch);
  return { parts: [head, chart.element, key], show };
}
