// A figure as a PNG file: the same on every screen, dark on white, and sharp enough to print.

import { h } from "./dom.js";
import { colours, useColours } from "./marks.js";

const SHARPNESS = 3;

/** Copy the words of an element to the canvas, each where the browser has laid it out. */
function copyText(pen, element) {
  const nodes = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  const range = new Range();
  while (nodes.nextNode()) {
    const node = nodes.currentNode;
    const { fontStyle, fontWeight, fontSize, fontFamily, color } = getComputedStyle(node.parentNode);
    pen.font = `${fontStyle} ${fontWeight} ${fontSize} ${fontFamily}`;
    pen.fillStyle = color;
    // Letter by letter, since a long word may be broken over two lines.
    const letters = new Intl.Segmenter().segment(node.data);
    for (const { segment, index } of letters) {
      range.setStart(node, index);
      range.setEnd(node, index + segment.length);
      const { left, top, width } = range.getBoundingClientRect();
      if (width) pen.fillText(segment, left, top + pen.measureText(segment).fontBoundingBoxAscent);
    }
  }
  for (const barred of element.querySelectorAll(".overline")) {
    const { left, top, width } = barred.getBoundingClientRect();
    pen.fillStyle = getComputedStyle(barred).color;
    pen.fillRect(left, top, width, 1);
  }
}

function photograph(figure) {
  const box = figure.getBoundingClientRect();
  const canvas = h("canvas", { width: box.width * SHARPNESS, height: box.height * SHARPNESS });
  const pen = canvas.getContext("2d");
  pen.fillStyle = colours.paper;
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.scale(SHARPNESS, SHARPNESS);
  pen.translate(-box.left, -box.top);
  for (const picture of figure.querySelectorAll("canvas")) {
    const { left, top, width, height } = picture.getBoundingClientRect();
    pen.drawImage(picture, left, top, width, height);
  }
  for (const part of figure.querySelectorAll("figcaption, .key, .axis-title > span")) {
    const { left, top, width, height } = part.getBoundingClientRect();
    const [x, y] = [left + width / 2, top + height / 2];
    pen.save();
    // The style sheet lays these titles flat for now, so that they can be measured.
    if (part.matches(":is(.left, .right) > span")) pen.transform(0, -1, 1, 0, x - y, x + y);
    copyText(pen, part);
    pen.restore();
  }
  return canvas;
}

/** `figure` holds the `chart` that `draw` draws. All is put back before the screen shows it. */
export function saveFigure(figure, chart, draw, name) {
  const dress = (forFile) => {
    figure.classList.toggle("for-file", forFile);
    chart.sharpness = forFile ? SHARPNESS : null;
    useColours(forFile ? false : undefined);
    draw();
  };
  dress(true);
  const canvas = photograph(figure);
  dress(false);
  canvas.toBlob((file) => {
    const href = URL.createObjectURL(file);
    h("a", { href, download: `${name}.png` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
}
