// Where the points of a sweep lie: on its axes, and in any other parameter.

import { compare } from "./format.js";

/** Seeds have no order that means anything, so they are drawn as words are. */
const areWords = (name, values) => name === "seed" || values.some((v) => typeof v === "string");

function distinct(name, values) {
  if (areWords(name, values)) return { hasWords: true, values: [...new Set(values.map(String))] };
  return { hasWords: false, values: [...new Set(values)].sort(compare) };
}

/** The parameters whose values come with each estimate: from a formula, or from rounding. */
export const derivedNames = ({ spec, rounded }) =>
  [...Object.keys(spec.derive ?? {}), ...Object.values(rounded)];

/** One of the sweeps in a plot. `view` is the service's default view of it. */
export class Source {
  /** The axes that vary, each with its distinct values in order. */
  axes = [];
  #readers = new Map();

  constructor(feed, view, model) {
    Object.assign(this, { feed, view, model });
    this.#place();
    if (feed.sweep.search) feed.on("reload", () => this.#place());
  }

  #place() {
    const { view } = this;
    const { axes, search } = this.feed.sweep;
    // The points that a search has chosen are as listed ones.
    const chosen = search && { sweep: {}, points: search.points.map(({ coords }) => coords) };
    const spec = { ...this.feed.sweep.spec, ...chosen };
    this.axes.length = 0;
    const swept = axes.filter(({ name }) => name in spec.sweep);
    const gridSize = swept.reduce((size, axis) => size * axis.values.length, 1);
    let stride = gridSize;
    for (const { name, values, log, is_range: isRange } of axes) {
      const onGrid = name in spec.sweep;
      const step = onGrid ? (stride /= values.length) : gridSize;
      const byDefault = name === "seed" ? spec.seed : view.column_defaults[name];
      const column = onGrid ? values : spec.points.map((row) => row[name] ?? byDefault);
      const axis = { name, log, onGrid, isRange, ...distinct(name, column.filter((v) => v != null)) };
      const cells = axis.hasWords ? column.map((value) => value?.toString()) : column;
      this.#readers.set(name, (index) => cells[Math.floor(index / step) % cells.length]);
      if (axis.values.length > 1) this.axes.push(axis);
    }
  }

  /** The parameter's value if all points share it. */
  fixed(name) {
    const { spec } = this.feed.sweep;
    if (this.#readers.has(name) || derivedNames(this.feed.sweep).includes(name)) return undefined;
    if (name === "seed") return String(spec.seed);
    return spec.params[name] ?? this.model?.parameters.properties[name]?.default;
  }

  /** Whether its points have values of the parameter. Those of another model may not. */
  knows(name) {
    const isDerived = derivedNames(this.feed.sweep).includes(name);
    return this.#readers.has(name) || isDerived || this.fixed(name) !== undefined;
  }

  /** A function of a point's index and estimate that gives the parameter as typed, or as derived. */
  reader(name) {
    const [onAxis, fixed] = [this.#readers.get(name), this.fixed(name)];
    return (index, found) => onAxis?.(index) ?? fixed ?? found?.derived?.[name] ?? found?.ran?.[name];
  }
}

/** A parameter over all the sweeps. Its `values` leave out those that are only known by running. */
export function sharedAxis(name, sources) {
  const own = sources.map((source) => source.axes.find((axis) => axis.name === name));
  const values = sources.flatMap((source, at) => own[at]?.values ?? source.reader(name)(0) ?? []);
  const log = own.some((axis) => axis?.log) && values.every((value) => value > 0);
  const [onGrid, isRange] = ["onGrid", "isRange"].map((key) => own.some((axis) => axis?.[key]));
  return { name, log, onGrid, isRange, ...distinct(name, values) };
}

/** The parameters that may differ between points: axes, then derived and fixed ones. */
export function varyingParameters(sources) {
  const sweeps = sources.map(({ feed }) => feed.sweep);
  const fixed = [...sweeps.flatMap(({ spec }) => Object.keys(spec.params)), "seed"];
  return [
    ...new Set([
      ...sources.flatMap(({ axes }) => axes.map(({ name }) => name)),
      ...sweeps.flatMap(derivedNames),
      ...fixed.filter((name) => sharedAxis(name, sources).values.length > 1),
    ]),
  ];
}
