// Numbers, durations and symbols as a physicist writes them.

import { h } from "./dom.js";

const minus = (text) => text.replace(/^-/, "−").replace("e+", "e").replace("e-", "e−");

export const count = (value) => value.toLocaleString("en-US");
export const counted = (value, noun) => `${count(value)} ${noun}${value === 1 ? "" : "s"}`;
export const sweepName = (sweep) => sweep.name || `Sweep ${sweep.id}`;

/** Orders numbers, and texts by the numbers in them. */
export function compare(a, b) {
  if (typeof a === "number" && typeof b === "number") return a - b;
  return String(a).localeCompare(String(b), "en", { numeric: true });
}

/** A word is shown as it is, and so is a whole number unless `digits` are asked for. */
export function number(value, digits) {
  if (value == null) return "–";
  if (typeof value === "string") return value;
  if (Number.isSafeInteger(value) && !digits && !/00000$/.test(value)) return minus(String(value));
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(digits ?? (Number.isInteger(value) ? 17 : 6)));
  if (size >= 1e6 || (size && size < 1e-3)) return minus(rounded.toExponential());
  return minus(String(Number.isInteger(value) ? value : rounded));
}

/** The digits that `number` needs for these values to look different, if its usual ones do not. */
export function digitsApart(values) {
  const distinct = [...new Set(values)];
  const suffice = (digits) =>
    new Set(distinct.map((value) => number(value, digits))).size === distinct.length;
  return [undefined, 7, 8, 9, 10, 11, 12, 13, 17].find(suffice);
}

/** The error to two digits and the value to match. A bound shows no error: it would mislead. */
export function estimate({ value, stderr, bound }) {
  if (value == null) return "undefined";
  if (bound) return `${bound === "lower" ? "≥" : "≤"} ${number(value, 4)}`;
  if (stderr == null) return `${number(value, 4)} ± ?`;
  // An error this small is only the rounding of a value that does not vary.
  if (stderr <= 1e-13 * Math.abs(value)) return number(value, 6);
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
  tau: "τ", phi: "φ", varphi: "φ", chi: "χ", omega: "ω", ell: "ℓ", zeta: "ζ", pi: "π", psi: "ψ",
  Gamma: "Γ", Theta: "Θ", Lambda: "Λ", Sigma: "Σ", Phi: "Φ", Psi: "Ψ", Omega: "Ω",
  langle: "⟨", rangle: "⟩", cdot: "·", times: "×", infty: "∞", nabla: "∇", partial: "∂",
  parallel: "∥", perp: "⊥", left: "", right: "", ",": " ", ";": " ", " ": " ",
};

/** The small part of LaTeX that the models' symbols use, as elements. */
export function symbol(latex) {
  const tokens = latex.match(/\\(?:[A-Za-z]+|.)|\S/gu) ?? [];
  function next() {
    const token = tokens.shift() ?? "";
    if (token === "{") return group();
    if (token === "_" || token === "^") return h(token === "_" ? "sub" : "sup", {}, next());
    if (token === "\\bar" || token === "\\overline") return h("span", { class: "overline" }, next());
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

const LATTICE_UNITS = { time: "steps", length: "sites", area: "sites²", "area/time": "sites²/step" };
const DISK_UNITS = { time: "1/D_r", length: "a", area: "a^2", "area/time": "a^2D_r" };

/** Models on and off the lattice count in other units, so a comparison may need both. */
export function unit(kind, ...models) {
  const onLattice = new Set(models.filter(Boolean).map((model) => model.on_lattice));
  if (!kind || !onLattice.size) return "";
  const units = [
    onLattice.has(true) && LATTICE_UNITS[kind],
    onLattice.has(false) && DISK_UNITS[kind] && symbol(DISK_UNITS[kind]),
  ].filter(Boolean);
  return [" (", units.length ? units.map((each, at) => [at > 0 && " or ", each]) : kind, ")"];
}

/** Labels for one sweep or several. Those of a user's own code come with the sweep. */
export function labels({ models, observables }, ...sweeps) {
  const standIn = ({ on_lattice }) =>
    on_lattice == null ? undefined : { on_lattice, parameters: { properties: {} } };
  const used = sweeps.map((sweep) => models.get(sweep.model) ?? standIn(sweep));
  const stored = Object.assign({}, ...sweeps.map((sweep) => sweep.labels));
  const property = (name) => used.map((model) => model?.parameters.properties[name]).find(Boolean);
  const symbolOf = (name) => {
    const latex = stored[name]?.symbol || property(name)?.["x-symbol"];
    // The schema gives a parameter without a symbol its name, and a word is no formula.
    return !latex || (latex === name && /[a-z]{2}/i.test(name)) ? name : symbol(latex);
  };
  const digits = new Map();
  // A brief sweep has neither axes nor spec.
  const valuesOf = (name) =>
    sweeps.flatMap(
      ({ axes, spec }) => axes?.find((a) => a.name === name)?.values ?? spec?.params[name] ?? [],
    );
  const unitOf = (name) => unit(stored[name]?.unit ?? property(name)?.["x-unit"], ...used);
  return {
    model: used[0],
    rounded: Object.assign({}, ...sweeps.map((sweep) => sweep.rounded)),
    symbol: symbolOf,
    value(name, value) {
      if (!digits.has(name)) digits.set(name, digitsApart(valuesOf(name)));
      return number(value, digits.get(name));
    },
    parameter: (name) => [symbolOf(name), unitOf(name)],
    observable(name) {
      const known = stored[name] ?? observables[name];
      return known
        ? [`${known.description} `, symbol(known.symbol), unit(known.unit, ...used)]
        : name;
    },
  };
}
