// A canvas with axes, titles, a colour bar and a tooltip. What is drawn on it is up to the caller.

import { fill, h } from "./dom.js";
import { colours, darkSystem, shade } from "./marks.js";

const FONT = "12px system-ui, sans-serif";
const BAR_WIDTH = 14;
const REACH_PIXELS = 24;

export class Chart {
  /** Marks with the pixel position `left` and `top`, which the pointer can pick. */
  targets = [];
  /** Canvas pixels for each pixel of the page, where that is not the screen's. */
  sharpness = null;

  constructor({ redraw, signal, describe, open, square = false }) {
    this.canvas = h("canvas", { role: "img" });
    this.pen = this.canvas.getContext("2d");
    this.square = square;
    const sides = ["left", "bottom", "right"];
    this.titles = sides.map((side) => h("div", { class: `axis-title ${side}` }));
    this.legend = h("div", { class: "key legend" });
    this.tooltip = h("div", { class: "tooltip", hidden: true });
    const stage = h("div", { class: "stage" }, this.canvas, this.tooltip);
    this.element = h(
      "div",
      { class: square ? "chart square" : "chart" },
      this.legend,
      stage,
      this.titles,
    );
    const observer = new ResizeObserver(() => requestAnimationFrame(redraw));
    observer.observe(stage);
    signal.addEventListener("abort", () => observer.disconnect());
    darkSystem.addEventListener("change", () => redraw(), { signal });
    if (!describe) return;
    this.canvas.onpointermove = (event) => this.#hover(this.#nearest(event), describe);
    this.canvas.onpointerleave = () => this.#hover(null);
    this.canvas.onclick = (event) => this.#nearest(event) && open(this.#nearest(event));
  }

  /** Clear the canvas, draw the axes, and call `paint` with drawing confined to the frame. */
  draw({ x, y, colour, titles, legend, grid = true }, paint) {
    const { pen, canvas } = this;
    const { clientWidth: width, clientHeight: height } = canvas.parentElement;
    this.titles.forEach((title, side) => fill(title, h("span", {}, titles[side])));
    fill(this.legend, legend);
    canvas.ariaLabel = this.titles
      .map((title) => title.textContent)
      .filter(Boolean)
      .join("; ");
    if (!width) return;
    const sharpness = this.sharpness ?? devicePixelRatio;
    [canvas.width, canvas.height] = [width * sharpness, height * sharpness];
    pen.scale(sharpness, sharpness);
    pen.font = FONT;
    const [yTicks, barTicks] = [y, colour].map((scale) => scale?.ticks(height / 65) ?? []);
    const room = (ticks) => Math.max(0, ...ticks.map(({ text }) => pen.measureText(text).width));
    let left = Math.ceil(room(yTicks)) + 10;
    let right = width - Math.ceil(colour ? room(barTicks) + BAR_WIDTH + 22 : 16);
    const xTicks = x.ticks(Math.max(width / 110, 4));
    const upended = x.words && (room(xTicks) + 6) * xTicks.length > right - left;
    const floor = height - Math.ceil(upended ? Math.min(room(xTicks) + 12, height / 2) : 22);
    const [top, bottom] = [8, this.square ? Math.min(floor, 8 + right - left) : floor];
    const spare = this.square ? right - left - (bottom - top) : 0;
    [left, right] = [left + Math.floor(spare / 2), right - Math.ceil(spare / 2)];
    this.frame = { left, right, top, bottom };
    this.left = (value) => left + x.share(value) * (right - left);
    this.top = (value, scale = y) => bottom - scale.share(value) * (bottom - top);

    this.#drawTicks(xTicks, yTicks, grid, upended);
    if (colour) this.#drawColourBar(colour, barTicks);
    pen.save();
    pen.beginPath();
    pen.rect(left, top, right - left, bottom - top);
    pen.clip();
    paint(pen);
    pen.restore();
    pen.strokeStyle = colours.frame;
    pen.strokeRect(left + 0.5, top + 0.5, right - left - 1, bottom - top - 1);
  }

  #drawTicks(xTicks, yTicks, grid, upended) {
    const { pen } = this;
    const { left, right, top, bottom } = this.frame;
    pen.textBaseline = "middle";
    const tick = (text, align, at, line, angle = 0) => {
      pen.fillStyle = grid ? colours.grid : colours.frame;
      pen.fillRect(...line);
      pen.fillStyle = colours.ink;
      pen.textAlign = align;
      pen.save();
      pen.translate(...at);
      pen.rotate(angle);
      pen.fillText(text, 0, 0);
      pen.restore();
    };
    for (const { value, text } of xTicks) {
      const x = Math.round(this.left(value));
      const from = grid ? top : bottom;
      const line = [x, from, 1, bottom + 4 - from];
      if (upended) tick(text, "right", [x, bottom + 8], line, -Math.PI / 2);
      else tick(text, "center", [x, bottom + 14], line);
    }
    for (const { value, text } of yTicks) {
      const y = Math.round(this.top(value));
      tick(text, "right", [left - 7, y], [left - 4, y, grid ? right - left + 4 : 4, 1]);
    }
  }

  #drawColourBar(scale, ticks) {
    const { pen } = this;
    const { right, top, bottom } = this.frame;
    for (let y = top; y < bottom; y++) {
      pen.fillStyle = shade((bottom - y) / (bottom - top));
      pen.fillRect(right + 12, y, BAR_WIDTH, 1.5);
    }
    pen.fillStyle = colours.ink;
    pen.textAlign = "left";
    for (const { value, text } of ticks) {
      pen.fillText(text, right + BAR_WIDTH + 18, this.top(value, scale));
    }
  }

  /** The target under the pointer: the cell that holds it, or else the closest marker. */
  #nearest({ offsetX, offsetY }) {
    let [nearest, least] = [null, REACH_PIXELS ** 2];
    for (const target of this.targets) {
      const [dx, dy] = [Math.abs(target.left - offsetX), Math.abs(target.top - offsetY)];
      if (2 * dx <= target.width && 2 * dy <= target.height) return target;
      if (!target.width && dx ** 2 + dy ** 2 < least)
        [nearest, least] = [target, dx ** 2 + dy ** 2];
    }
    return nearest;
  }

  #hover(target, describe) {
    this.tooltip.hidden = !target;
    this.canvas.style.cursor = target ? "pointer" : "";
    if (!target) return;
    fill(this.tooltip, describe(target));
    this.tooltip.classList.toggle("flipped", target.left > this.canvas.clientWidth / 2);
    Object.assign(this.tooltip.style, { left: `${target.left}px`, top: `${target.top}px` });
  }
}
