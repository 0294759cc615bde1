// How lines are told apart. Colour stands for the second axis, and shape for everything else.

import { h } from "./dom.js";
import { count } from "./format.js";
import { SHAPES, colours, drawMarker, shade, swatch } from "./marks.js";
import { setting } from "./rounded.js";
import { Scale } from "./scale.js";

// The number of shapes has no factor in common with that of dashes or colours, so pairs differ.
const DASHES = [[], [7, 4], [2, 3], [9, 3, 2, 3]];
const MOST_FAMILIES = 20;

function entry(text, { colour, shape, dashes = [], isJoined = true }) {
  const width = shape && isJoined ? 36 : 20;
  const picture = swatch((pen) => {
    [pen.strokeStyle, pen.lineWidth] = [colour, shape ? 1.5 : 3];
    pen.setLineDash(dashes);
    if (isJoined) pen.stroke(new Path2D(`M0 10H${width}`));
    if (shape) drawMarker(pen, "result", width / 2, 10, colour, 4, shape);
  }, width);
  return h("span", {}, picture, h("span", {}, text));
}

function nthStyle(place, isColourTaken) {
  const { lines, ink } = colours;
  const lap = isColourTaken ? place : Math.floor(place / lines.length);
  return {
    colour: isColourTaken ? ink : lines[place % lines.length],
    shape: SHAPES[place % SHAPES.length],
    dashes: DASHES[lap % DASHES.length],
  };
}

/** The groups of families that share a style: one each or, if they are too many, a whole sweep. */
function styleGroups(families, isColourTaken) {
  const hasShapeOnly = isColourTaken && families.some(({ isJoined }) => !isJoined);
  const fit = families.length <= (hasShapeOnly ? SHAPES.length : MOST_FAMILIES);
  return [...Map.groupBy(families, (family) => (fit ? family : family.source)).values()];
}

/** Gives `styleOf` a family, the `legend`, the scale of a colour `bar` if needed, and a `remark`. */
export function lineStyles(marks, { second, families, nameOf, label, mostLines }) {
  // Words have no order for a colour bar to show, so they keep a legend while the colours last.
  const most = second?.hasWords ? colours.lines.length : mostLines;
  const bar = second?.values.length > most ? new Scale(second.values, second) : null;
  const colourAt = (value) => {
    if (value == null) return colours.ink;
    return bar ? shade(bar.share(value)) : colours.lines[second.values.indexOf(value)];
  };
  const groups = styleGroups(families, Boolean(second));
  const styles = new Map();
  groups.forEach((group, place) => {
    const isJoined = group.length === 1 && group[0].isJoined;
    const style = { ...nthStyle(place, Boolean(second)), isJoined };
    for (const family of group) styles.set(family, style);
  });

  const estimates = (test) => marks.filter(test).map(({ found }) => found);
  const ofValue = (value) => {
    const points = estimates((mark) => mark.y === value);
    const text = setting(second.name, second.words?.[value] ?? value, points, label);
    return entry(text, { colour: colourAt(value) });
  };
  const ofGroup = ([family, another]) => {
    const points = estimates((mark) => mark.family === family);
    const shared = another ? [] : family.settings;
    const settings = shared.map(([name, value]) => setting(name, value, points, label));
    const parts = [nameOf(family.source), ...settings].filter(Boolean);
    const text = parts.map((part, at) => [at > 0 && ", ", part]);
    return parts.length > 0 && entry(text, styles.get(family));
  };
  const mixed = groups.filter((group) => group.length > 1);
  const unnamed = [...new Set(mixed.flatMap(([{ settings }]) => settings.map(([name]) => name)))];
  return {
    bar,
    styleOf: (family) => styles.get(family),
    colourOf: (mark) => (second ? colourAt(mark.y) : styles.get(mark.family).colour),
    legend: [second && !bar && second.values.map(ofValue), groups.map(ofGroup)],
    remark:
      mixed.length > 0 &&
      `Points also differ in ${unnamed.join(", ")}, in ${count(mixed.flat().length)} ways: ` +
        "too many to name or join. Hold an axis at one value.",
  };
}
