// What tells some sweeps apart.

import { counted, number } from "./format.js";

const MOST_LISTED = 3;

export const stopText = ({ chunks, rel_error: error }) =>
  chunks ? counted(chunks, "chunk") : `to ${number(100 * error, 3)}%`;

/** In braces, since the columns of listed points are each sorted, and must not be read as pairs. */
function valuesText({ values, count = values.length }) {
  if (count === 1) return number(values[0]);
  if (count <= MOST_LISTED) return `{${values.map((value) => number(value)).join(", ")}}`;
  return `${number(values[0])} … ${number(values.at(-1))} (${count})`;
}

/** A sweep's settings as texts, by what they set. */
function settings({ model, outline, spec = outline, axes = outline.axes }) {
  const named = (name, text) => [`=${name}`, `${name} = ${text}`];
  return new Map([
    ["model", model],
    ...Object.entries(spec.params).map(([name, value]) => named(name, number(value))),
    ...Object.entries(spec.derive ?? {}).map(([name, text]) => named(name, text)),
    named("seed", spec.seed),
    ...axes.map((axis) => named(axis.name, valuesText(axis))),
    ["stop", stopText(spec.stop)],
  ]);
}

/** The settings of `sweep` that are not those of every sweep with its name. */
export function differences(sweep, sweeps) {
  const namesakes = sweeps.filter(({ name }) => name === sweep.name).map(settings);
  return [...settings(sweep)]
    .filter(([key, text]) => namesakes.some((other) => other.get(key) !== text))
    .map(([, text]) => text);
}
