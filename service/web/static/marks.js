// Colours and markers. Only a finished estimate is ever drawn as a filled dot.

import { h } from "./dom.js";

export const KINDS = {
  result: "finished",
  unfinished: "unfinished: not a result",
  lower: "lower bound: the true value is higher",
  upper: "upper bound: the true value is lower",
};
export const INK = "#22303c";
export const BOUND_COLOUR = "#d6261e";
export const UNFINISHED_GREY = "#b9c0c7";
// None is close to the red of a bound.
export const LINE_COLOURS = [
  "#1d6a96", "#e08e0b", "#1f9468", "#8455b8", "#7a5a3c",
  "#45b0d9", "#8a9a1b", "#26318c", "#6b7785", "#c98fc4",
];
const RAMP = [
  [48, 18, 84],
  [57, 78, 140],
  [35, 134, 142],
  [62, 184, 118],
  [238, 226, 54],
];

export const kindOf = ({ bound, state }) => bound ?? (state === "done" ? "result" : "unfinished");

/** Red, green and blue on a scale that brightens steadily from 0 to 1. */
export function ramp(share) {
  const place = Math.min(Math.max(share, 0), 1) * (RAMP.length - 1);
  const low = Math.min(Math.floor(place), RAMP.length - 2);
  return RAMP[low].map((part, at) => Math.round(part + (place - low) * (RAMP[low + 1][at] - part)));
}

const SHADES = Array.from({ length: 256 }, (_, step) => `rgb(${ramp(step / 255)})`);
export const shade = (share) => SHADES[Math.round(255 * Math.min(Math.max(share, 0), 1))];

export function triangle(pen, x, y, radius, kind) {
  const up = kind === "lower" ? -radius : radius;
  pen.moveTo(x, y + up);
  pen.lineTo(x + radius, y - 0.7 * up);
  pen.lineTo(x - radius, y - 0.7 * up);
  pen.closePath();
}

/** A bound is a bar in its line's colour, with a red arrow towards the true value. */
export function drawMarker(pen, kind, x, y, colour, radius = 4) {
  pen.lineWidth = radius > 2.5 ? 1.5 : 1;
  pen.strokeStyle = colour;
  pen.beginPath();
  if (kind === "result" || kind === "unfinished") {
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fillStyle = kind === "result" ? colour : "white";
    pen.fill();
    if (kind === "unfinished") pen.stroke();
    return;
  }
  const tip = y + (kind === "lower" ? -3 : 3) * radius;
  pen.fillStyle = colour;
  pen.fillRect(x - 1.5 * radius, y - 1.25, 3 * radius, 2.5);
  pen.strokeStyle = pen.fillStyle = BOUND_COLOUR;
  pen.moveTo(x, y);
  pen.lineTo(x, tip);
  triangle(pen, x, tip, radius, kind);
  pen.fill();
  pen.stroke();
}

/** A small picture for a legend, 20 units a side. */
export function swatch(paint) {
  const canvas = h("canvas", { class: "swatch", width: 40, height: 40 });
  const pen = canvas.getContext("2d");
  pen.scale(2, 2);
  paint(pen);
  return canvas;
}
