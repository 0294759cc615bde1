// The best point of the plotted observable, and the points that cannot be told apart from it.

import { request } from "./api.js";
import { card, checkbox, fill, h, muted, problemBox, select } from "./dom.js";
import { paced } from "./feed.js";
import { count, counted, number } from "./format.js";
import { setting } from "./rounded.js";
import { estimateText } from "./status.js";

const MOST_GROUPS = 12;
const MOST_TIES = 8;
const DIRECTIONS = ["lowest", "highest", "none"];

export class Optimum {
  #standings = new Map();
  #observable = null;
  #requests = 0;
  #controls = h("div", { class: "row" });
  #findings = h("div", { class: "stack", id: "optimum" });
  #problem = problemBox();
  /** Called when the standings have changed. */
  onchange = () => {};

  /** The observable of the source's default view has its optimum marked unasked. */
  constructor({ feed, axes, view }, choices, label) {
    Object.assign(this, { feed, axes, choices, label, usual: view.observable, tiedTo: view.tied_to });
    const head = h("div", { class: "row spread" }, h("h2", {}, "Optimum"), this.#controls);
    this.element = card(head, this.#problem, this.#findings);
    this.element.hidden = feed.sweep.progress.points < 2;
    feed.on("reload", () => this.#load());
    feed.on("point", paced(() => this.#load(), 2000));
  }

  /** "best", "tie" or undefined. */
  standing = (index) => this.#standings.get(index);

  follow(observable) {
    if (observable === this.#observable) return;
    this.#observable = observable;
    this.#standings.clear();
    this.#buildControls();
    this.#load();
  }

  get direction() {
    const chosen = this.choices.get("best");
    if (DIRECTIONS.includes(chosen)) return chosen;
    if (this.#observable !== this.usual) return "none";
    return this.feed.sweep.spec.goal?.maximize ? "highest" : "lowest";
  }

  get #by() {
    const { axes, spec } = this.feed.sweep;
    const names = this.choices.get("each")?.split(",") ?? spec.goal?.by ?? [];
    return names.filter((name) => name in this.tiedTo || axes.some((axis) => axis.name === name));
  }

  #buildControls() {
    const options = DIRECTIONS.map((word) => [word, word.replace(/st$/, `st ${this.#observable}`)]);
    const choose = (changes) => {
      this.choices.set(changes);
      this.#load();
    };
    const menu = select(options, this.direction, {
      "aria-label": "Optimum",
      onchange: () => choose({ best: menu.value }),
    });
    const ticked = () => [...this.#controls.querySelectorAll("input:checked")];
    const onchange = () => choose({ each: ticked().map((box) => box.value).join() });
    const tick = (name) =>
      checkbox(`for each ${name}`, { value: name, checked: this.#by.includes(name), onchange });
    // A range has no values to group by.
    const names = this.axes.filter(({ isRange }) => !isRange).map(({ name }) => name);
    // A parameter derived from one axis gets no box: it would group the points as that axis does.
    const tied = Object.entries(this.tiedTo).filter(([name, axes]) =>
      this.#by.includes(name) || (axes.length > 1 && axes.every((axis) => names.includes(axis))));
    const ticks = [...names, ...tied.map(([name]) => name)].map(tick);
    fill(this.#controls, menu, (this.axes.length > 1 || this.#by.length > 0) && ticks);
  }

  async #load() {
    const { sweep, signal } = this.feed;
    if (this.element.hidden || !this.#observable) return;
    const turn = ++this.#requests;
    const query = new URLSearchParams({
      observable: this.#observable, maximize: this.direction === "highest", by: this.#by,
    });
    const path = `sweeps/${sweep.id}/optimum?${query}`;
    const reply = this.direction === "none" || (await request(path, { signal }).catch((e) => e));
    if (turn !== this.#requests || signal.aborted) return;
    const { optima = [], message = "" } = reply;
    this.#problem.textContent = message;
    this.#standings.clear();
    for (const { point, ties } of optima) {
      for (const index of ties) this.#standings.set(index, "tie");
      if (point) this.#standings.set(point.index, "best");
    }
    const more = optima.length - MOST_GROUPS;
    fill(
      this.#findings,
      optima.slice(0, MOST_GROUPS).map((optimum) => this.#finding(optimum)),
      more > 0 && muted(`and ${count(more)} more, marked in the plot and the table`),
    );
    this.onchange();
  }

  #finding({ group, point, value, stderr, ties, warnings, location }) {
    const link = (index, text) =>
      h("a", { href: `#/sweeps/${this.feed.sweep.id}/points/${index}` }, text);
    const values = point ? { ...point.params, ...point.derived, ...point.coords } : group;
    const names = [...this.axes.map(({ name }) => name), ...Object.keys(this.tiedTo)].filter(
      (name) => values[name] != null,
    );
    const place = names.map((name, at) => [
      at > 0 && ", ",
      setting(name, values[name], point ? [point] : [], this.label),
    ]);
    const tied = ties.length > 0 && [
      `${counted(ties.length, "tie")}: `,
      ties.slice(0, MOST_TIES).map((index, at) => [at > 0 && ", ", link(index, `#${index}`)]),
      ties.length > MOST_TIES && ", …",
    ];
    const intervals = Object.entries(location).map(([name, { value, low, high }]) =>
      h("div", { class: "interval" }, this.label.symbol(name), ` = ${number(value)}`,
        muted(` with 95% from ${number(low)} to ${number(high)}`)),
    );
    const isCorrected = point && value !== point.estimates[this.#observable]?.value;
    const parts = point
      ? [
          h("strong", {}, estimateText({ value, stderr }, point.state)),
          h("span", {}, "at ", link(point.index, place.length ? place : `#${point.index}`)),
          // Every place within a search's intervals may be as good.
          (tied || !intervals.length) && muted(tied || "no ties"),
          isCorrected && h("small", {}, "Unlike the table's value, free of the bias of picking"),
        ]
      : h("span", {}, place);
    const notes = warnings.map((warning) => h("small", { class: "caution" }, warning));
    return h("div", {}, h("div", { class: "row title" }, parts), intervals, notes);
  }
}
