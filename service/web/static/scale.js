// Linear and logarithmic scales, and their ticks.

import { number } from "./format.js";

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

export class Scale {
  /** A scale that holds `values`, widened at each end by the share `margin`. */
  constructor(values, { log = false, margin = 0, words = null } = {}) {
    this.log = log;
    /** If given, they stand at 0, 1, 2 and so on. */
    this.words = words;
    let [low, high] = [Infinity, -Infinity];
    for (const value of values) {
      const place = this.#place(value);
      if (Number.isFinite(place)) [low, high] = [Math.min(low, place), Math.max(high, place)];
    }
    if (low > high) [low, high] = [0, 1];
    const flat = high - low <= 1e-12 * Math.abs(high);
    const room = flat ? (log ? 0.3 : Math.abs(high) / 10 || 1) : margin * (high - low);
    [this.low, this.high] = [low - room, high + room];
  }

  #place(value) {
    return this.log ? Math.log10(Math.max(value, 0)) : value;
  }

  /** 0 at the low end and 1 at the high end. */
  share(value) {
    return (this.#place(value) - this.low) / (this.high - this.low);
  }

  /** About `wanted` round values, as {value, text}. */
  ticks(wanted) {
    if (this.words) return this.words.map((text, value) => ({ value, text }));
    const decades = this.high - this.low;
    const inside = ({ value }) => Math.abs(this.share(value) - 0.5) <= 0.5 + 1e-9;
    if (!this.log) return evenTicks(this.low, this.high, wanted);
    if (decades < 0.9) return evenTicks(10 ** this.low, 10 ** this.high, wanted);
    const stride = Math.ceil(decades / wanted);
    const ticks = [];
    for (let power = stride * Math.floor(this.low / stride); power <= this.high; power += stride) {
      for (const digit of decades < wanted / 3 || decades < 2 ? [1, 2, 5] : [1]) {
        const value = Number(`${digit}e${power}`);
        const plain = this.low > -3.5 && this.high < 4.5;
        ticks.push({ value, text: plain ? number(value) : powerOfTen(digit, power) });
      }
    }
    return ticks.filter(inside);
  }
}

function powerOfTen(digit, power) {
  const raised = [...String(power)].map((sign) => SUPERSCRIPTS[sign] ?? "⁻").join("");
  return `${digit === 1 ? "" : `${digit}×`}10${raised}`;
}

function evenTicks(low, high, wanted) {
  const rough = (high - low) / wanted;
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * [1, 2, 5, 10].find((factor) => factor * unit >= 0.8 * rough);
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, at) => (first + at) * step + 0).map((value) => ({
    value,
    text: number(value, 12),
  }));
}
