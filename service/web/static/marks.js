// Colours and markers. Only a finished estimate is ever drawn as a filled dot.

import { h } from "./dom.js";

export const KINDS = {
  result: "finished",
  unfinished: "unfinished: not a result",
  lower: "lower bound: the true value is higher",
  upper: "upper bound: the true value is lower",
};
export const RANKS = { best: "the optimum", tie: "tied with the optimum" };
/** Each is a number of corners, none for a dot, and the angle of the first in turns. */
export const SHAPES = [[0, 0], [4, 1 / 8], [3, 3 / 4], [4, 0], [3, 1 / 4], [3, 0], [3, 1 / 2]];
// No line's colour is close to the red of a bound. Both ends of a ramp show on its paper.
const LIGHT = {
  ink: "#22303c", paper: "#ffffff", grid: "#e9edf1", frame: "#9aa7b3",
  bound: "#d6261e", unfinished: "#b9c0c7",
  lines: [
    "#1d6a96", "#e08e0b", "#1f9468", "#8455b8", "#7a5a3c",
    "#45b0d9", "#8a9a1b", "#26318c", "#6b7785", "#c98fc4",
  ],
  ramp: [[48, 18, 84], [57, 78, 140], [35, 134, 142], [62, 184, 118], [238, 226, 54]],
};
const DARK = {
  ink: "#dbe3ea", paper: "#1b242d", grid: "#2a3641", frame: "#5f6f7d",
  bound: "#ff5f56", unfinished: "#6b7885",
  lines: [
    "#58a9dc", "#f0a830", "#3fc08d", "#ad86e0", "#b8936d",
    "#9fe3f5", "#c2d147", "#6f7df0", "#a3aeba", "#eeb1e8",
  ],
  ramp: [[94, 58, 160], [66, 106, 178], [40, 148, 158], [72, 192, 122], [238, 226, 54]],
};

/** The colours in use. Read them while drawing, since they follow the system. */
export const colours = {};
export const darkSystem = matchMedia("(prefers-color-scheme: dark)");
let shades = [];

export function useColours(dark = darkSystem.matches) {
  Object.assign(colours, dark ? DARK : LIGHT);
  shades = Array.from({ length: 256 }, (_, step) => `rgb(${ramp(step / 255)})`);
}

useColours();
darkSystem.addEventListener("change", () => useColours());

export const kindOf = ({ bound, state }) => bound ?? (state === "done" ? "result" : "unfinished");

/** Red, green and blue on a scale that brightens steadily from 0 to 1. */
export function ramp(share) {
  const stops = colours.ramp;
  const place = Math.min(Math.max(share, 0), 1) * (stops.length - 1);
  const low = Math.min(Math.floor(place), stops.length - 2);
  const [from, to] = stops.slice(low);
  return from.map((part, at) => Math.round(part + (place - low) * (to[at] - part)));
}

export const shade = (share) => shades[Math.round(255 * Math.min(Math.max(share, 0), 1))];

export function triangle(pen, x, y, radius, kind) {
  const up = kind === "lower" ? -radius : radius;
  pen.moveTo(x, y + up);
  pen.lineTo(x + radius, y - 0.7 * up);
  pen.lineTo(x - radius, y - 0.7 * up);
  pen.closePath();
}

function outline(pen, x, y, radius, [corners, first]) {
  if (!corners) return pen.arc(x, y, radius, 0, 2 * Math.PI);
  // So far out, the corners give it about the area of the dot.
  const reach = radius * (corners === 3 ? 1.45 : 1.25);
  for (let corner = 0; corner < corners; corner++) {
    const angle = 2 * Math.PI * (first + corner / corners);
    pen.lineTo(x + reach * Math.cos(angle), y + reach * Math.sin(angle));
  }
  pen.closePath();
}

/**
 * A ring, dotted for a tie. `onCells` a tie is a speck, since many rings would hide the colours.
 * There, a rim of the paper's colour lets it show on any ground.
 */
export function drawRank(pen, rank, x, y, onCells) {
  const isSpeck = onCells && rank === "tie";
  const isDotted = !onCells && rank === "tie";
  pen.save();
  pen.beginPath();
  pen.arc(x, y, isSpeck ? 0.9 : 8, 0, 2 * Math.PI);
  [pen.strokeStyle, pen.lineWidth] = rank === "best" ? [colours.paper, 5] : [`${colours.paper}b0`, 3.5];
  if (onCells) pen.stroke();
  [pen.strokeStyle, pen.lineWidth] = [colours.ink, isDotted ? 1.2 : 1.8];
  pen.setLineDash(isDotted ? [2.1, 2.1] : []);
  pen.stroke();
  pen.restore();
}

/** Of the ties that fall on one spot only one is drawn, and the optimum goes on top. */
export function drawRanks(pen, marks, onCells) {
  const covered = new Set();
  for (const { rank, left, top, width, height } of marks) {
    const grain = Math.min(width, height) < 8 ? 16 : 8;
    const spot = Math.floor(left / grain) * 4096 + Math.floor(top / grain);
    if (rank !== "tie" || covered.has(spot)) continue;
    covered.add(spot);
    drawRank(pen, rank, left, top, onCells);
  }
  for (const { rank, left, top } of marks) {
    if (rank === "best") drawRank(pen, rank, left, top, onCells);
  }
}

/** A bound is a bar in its line's colour, with a red arrow towards the true value. */
export function drawMarker(pen, kind, x, y, colour, radius = 4, shape = SHAPES[0]) {
  pen.lineWidth = radius > 2.5 ? 1.5 : 1;
  pen.strokeStyle = colour;
  pen.beginPath();
  if (kind === "result" || kind === "unfinished") {
    outline(pen, x, y, radius, shape);
    pen.fillStyle = kind === "result" ? colour : colours.paper;
    pen.fill();
    if (kind === "unfinished") pen.stroke();
    return;
  }
  const tip = y + (kind === "lower" ? -3 : 3) * radius;
  pen.fillStyle = colour;
  pen.fillRect(x - 1.5 * radius, y - 1.25, 3 * radius, 2.5);
  pen.strokeStyle = pen.fillStyle = colours.bound;
  pen.moveTo(x, y);
  pen.lineTo(x, tip);
  triangle(pen, x, tip, radius, kind);
  pen.fill();
  pen.stroke();
}

/** A small picture for a legend, 20 units high. */
export function swatch(paint, width = 20) {
  const canvas = h("canvas", { class: "swatch", width: 3 * width, height: 60 });
  const pen = canvas.getContext("2d");
  pen.scale(3, 3);
  paint(pen);
  return canvas;
}
