// The points that a plot shows, as marks, and the lines that they form.

import { kindOf } from "./marks.js";

const fits = (value, log) => value != null && (!log || value > 0);

/** A function that gives a point's value on the axis, or the place of its word. */
function placer(source, axis) {
  const read = source.reader(axis.name);
  if (!axis.hasWords) return read;
  const places = new Map(axis.values.map((word, place) => [word, place]));
  return (index, found) => places.get(read(index, found));
}

function select(source, { y, x, second, further }, { along, others }, standing, result) {
  const { series, sweep } = source.feed;
  const [estimates = [], acrosses = []] = [y, x].map((axis) => series.get(axis?.name));
  const held = further
    .filter(({ name, held }) => held !== undefined && source.knows(name))
    .map(({ name, held }) => [source.reader(name), held]);
  const path = source.axes.find(({ name }) => name === along);
  const steps = new Map(path?.values.map((value, step) => [value, step]));
  const readAlong = source.reader(along);
  const parting = others.filter((name) => further.find((a) => a.name === name)?.held === undefined);
  const readers = parting.map((name) => source.reader(name));
  const readX = x ? placer(source, x) : (index) => index;
  const readSecond = second ? placer(source, second) : () => 0;
  const [families, originals] = [new Map(), new Set()];
  const { tally, marks } = result;

  for (let index = 0; index < sweep.progress.points; index++) {
    const found = estimates[index];
    if (!held.every(([read, value]) => read(index, found) === value)) continue;
    if (!found) {
      tally.waiting++;
      continue;
    }
    const across = x?.isMeasured ? acrosses[index] : undefined;
    const at = { x: x?.isMeasured ? across?.value : readX(index, found), y: readSecond(index, found) };
    // A sweep that lacks the second axis altogether still has its place in a comparison.
    if (!fits(found.value, y.log) || !fits(at.x, x?.log) || (at.y <= 0 && second?.log)) {
      tally.unplotted++;
      continue;
    }
    const values = readers.map((read) => read(index, found));
    const key = values.length ? JSON.stringify(values) : "";
    if (!families.has(key)) {
      const settings = parting.map((name, place) => [name, values[place]]);
      const isScattered = source.axes.some((axis) => axis.isRange && axis !== path);
      const isJoined = Boolean(path) && !path.hasWords && !x?.hasWords && !isScattered;
      families.set(key, { source, settings, isJoined, onGrid: path?.onGrid, steps: steps.size });
    }
    const kind = found.bound ?? across?.bound ?? kindOf(found);
    const [family, step] = [families.get(key), steps.get(readAlong(index, found))];
    const original = found.sameAs ?? index;
    tally[originals.has(original) ? "repeated" : kind]++;
    originals.add(original);
    const rank = standing(index);
    if (rank) tally[rank]++;
    marks.push({ index, x: at.x, y: at.y, found, across, kind, family, step, rank });
  }
  for (const family of families.values()) result.families.push(family);
}

/**
 * A mark's `y` is its place on the second axis. Its family is the marks of one sweep that share the
 * `settings` of all further axes, so that a family has one line for each `y`.
 */
export function selection(sources, choice, standing) {
  const tally = {
    result: 0, unfinished: 0, lower: 0, upper: 0, best: 0, tie: 0,
    waiting: 0, unplotted: 0, repeated: 0,
  };
  const result = { marks: [], families: [], tally };
  sources.forEach((source, at) => select(source, choice, choice.lines[at], standing, result));
  return result;
}
