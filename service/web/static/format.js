// Numbers, durations and symbols as a physicist writes them.

import { h } from "./dom.js";

const minus = (text) => text.replace(/^-/, "−").replace("e+", "e").replace("e-", "e−");

export const count = (value) => value.toLocaleString("en-US");
export const counted = (value, noun) => `${count(value)} ${noun}${value === 1 ? "" : "s"}`;
export const sweepName = (sweep) => sweep.name || `Sweep ${sweep.id}`;

export function number(value, digits = 6) {
  if (value == null) return "–";
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(digits));
  if (size >= 1e6 || (size && size < 1e-3)) return minus(rounded.toExponential());
  return minus(String(Number.isInteger(value) ? value : rounded));
}

/** The error to two digits and the value to match. A bound shows no error: it would mislead. */
export function estimate({ value, stderr, bound }) {
  if (value == null) return "undefined";
  if (bound) return `${bound === "lower" ? "≥" : "≤"} ${number(value, 4)}`;
  if (stderr == null) return `${number(value, 4)} ± ?`;
  // An error this small is only the rounding of a value that does not vary.
  if (stderr <= 1e-13 * Math.abs(value)) return number(value);
  const place = Math.floor(Math.log10(Number(stderr.toPrecision(2)))) - 1;
  if (place < -8 || place > 4) {
    const power = Math.floor(Math.log10(Math.max(Math.abs(value), stderr)));
    const part = (x) => minus((x / 10 ** power).toFixed(Math.min(15, Math.max(0, power - place))));
    return `(${part(value)} ± ${part(stderr)})e${minus(String(power))}`;
  }
  const part = (x) => (Math.round(x / 10 ** place) * 10 ** place).toFixed(Math.max(0, -place));
  return `${minus(part(value))} ± ${part(stderr)}`;
}

export function duration(seconds) {
  if (seconds < 90) return `${number(seconds, 2)} s`;
  if (seconds < 5400) return `${Math.round(seconds / 60)} min`;
  if (seconds < 172800) return `${number(seconds / 3600, 2)} h`;
  return `${count(Math.round(seconds / 86400))} days`;
}

export function bytes(size) {
  return size < 1e9 ? `${number(size / 1e6, 2)} MB` : `${number(size / 1e9, 2)} GB`;
}

const COMMANDS = {
  alpha: "α", beta: "β", gamma: "γ", delta: "δ", Delta: "Δ", epsilon: "ε", varepsilon: "ε",
  eta: "η", theta: "θ", kappa: "κ", lambda: "λ", mu: "μ", nu: "ν", xi: "ξ", rho: "ρ", sigma: "σ",
  tau: "τ", phi: "φ", varphi: "φ", chi: "χ", omega: "ω", ell: "ℓ",
};

/** The small part of LaTeX that the models' symbols use, as elements. */
export function symbol(latex) {
  const tokens = latex.match(/\\[A-Za-z]+|\S/g) ?? [];
  function next() {
    const token = tokens.shift() ?? "";
    if (token === "{") return group();
    if (token === "_" || token === "^") return h(token === "_" ? "sub" : "sup", {}, next());
    if (token === "\\bar") return h("span", { class: "overline" }, next());
    if (token === "\\sqrt") return ["√", h("span", { class: "overline" }, next())];
    if (/^\\(math|text)/.test(token)) return h("span", { class: "upright" }, next());
    return token.startsWith("\\") ? (COMMANDS[token.slice(1)] ?? token.slice(1)) : token;
  }
  function group() {
    const parts = [];
    while (tokens.length && tokens[0] !== "}") parts.push(next());
    tokens.shift();
    return parts;
  }
  return h("var", {}, group());
}

export function unit(kind, model) {
  if (!kind || !model) return "";
  const units = model.on_lattice
    ? { time: "steps", length: "sites" }
    : { time: symbol("1/D_r"), length: symbol("a") };
  return [" (", units[kind] ?? kind, ")"];
}

/** Labels for one sweep. Its model may have been uninstalled since. */
export function labels({ models, observables }, modelName) {
  const model = models.get(modelName);
  const property = (name) => model?.parameters.properties[name];
  const symbolOf = (name) => (property(name) ? symbol(property(name)["x-symbol"]) : name);
  return {
    model,
    symbol: symbolOf,
    parameter: (name) => [symbolOf(name), unit(property(name)?.["x-unit"], model)],
    observable(name) {
      const known = observables[name];
      return known
        ? [`${known.description} `, symbol(known.symbol), unit(known.unit, model)]
        : name;
    },
  };
}
