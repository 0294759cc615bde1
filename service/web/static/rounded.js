// The values that ran in place of a typed density or memory, which stand for whole numbers.

import { number } from "./format.js";

const differ = (a, b) => Math.abs(a - b) > 1e-9 * Math.abs(b);

/** One value, or the least and the greatest. */
function span(values) {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  return differ(low, high) ? `${number(low, 4)} to ${number(high, 4)}` : number(low, 4);
}

/** As "N = 1 to 3", where `rans` are the `ran` of some points. */
function wholes(name, rans, label) {
  const whole = label.rounded[name];
  return [label.symbol(whole), ` = ${span(rans.map((ran) => ran[whole]))}`];
}

/** A value that some points share, as "β = 7" or "φ = 0.01 (N = 1; typed 0.004)". */
export function setting(name, typed, points, label) {
  const text = label.value(name, typed);
  if (!Object.hasOwn(label.rounded, name)) return [label.symbol(name), ` = ${text}`];
  const rans = points.map(({ ran }) => ran).filter((ran) => ran?.[name] != null);
  if (!rans.length) return [label.symbol(name), ` = ${text} as typed`];
  const values = rans.map((ran) => ran[name]);
  const remark = values.some((value) => differ(value, typed)) ? `; typed ${text}` : "";
  return [label.symbol(name), ` = ${span(values)} (`, wholes(name, rans, label), `${remark})`];
}

/**
 * Move the marks to where they ran on an axis, whose value they hold under `side`, and give the
 * axis with its new values and title. Unless `freely`, they move only if each typed value ran as
 * one value, so that the rows of a heat map and the lines stay whole.
 */
export function asRun(axis, marks, side, label, { freely = false } = {}) {
  const { name } = axis;
  const title = label.parameter(name);
  const isRounded = Object.hasOwn(label.rounded, name) && marks.length > 0;
  if (!isRounded || marks.some(({ found }) => found.ran?.[name] == null)) {
    return { ...axis, title };
  }
  const ran = (mark) => mark.found.ran[name];
  const counts = wholes(name, marks.map(({ found }) => found.ran), label);
  const ranFor = new Map(marks.map((mark) => [mark[side], ran(mark)]));
  const fitsScale = !axis.log || marks.every((mark) => ran(mark) > 0);
  const alike = marks.every((mark) => !differ(ran(mark), ranFor.get(mark[side])));
  if (!fitsScale || !(freely || alike)) {
    const shift = (mark) => (mark[side] ? Math.abs(ran(mark) / mark[side] - 1) : 0);
    const most = number(100 * marks.reduce((most, mark) => Math.max(most, shift(mark)), 0), 2);
    return { ...axis, title: [title, ` as typed; ran up to ${most}% off (`, counts, ")"] };
  }
  for (const mark of marks) mark[side] = alike ? ranFor.get(mark[side]) : ran(mark);
  const values = [...new Set(marks.map((mark) => mark[side]))].sort((a, b) => a - b);
  return { ...axis, values, title: [title, " that ran (", counts, ")"] };
}
