// The points of a sweep, a page at a time.

import { request } from "./api.js";
import { button, fill, h, muted, problemBox, table } from "./dom.js";
import { paced } from "./feed.js";
import { count, number } from "./format.js";
import { estimateText, pointBadge } from "./status.js";

const PAGE_SIZE = 50;
// These follow from the parameters or qualify the rest; a point's own page shows them.
const SECONDARY = new Set(["censored", "lambda_decay", "lambda_adv", "memory_number"]);

export function resultsTable(feed, choice, downloads) {
  const { id, axes, observables, progress } = feed.sweep;
  const pages = Math.ceil(progress.points / PAGE_SIZE);
  const holder = h("div");
  const problem = problemBox();
  let points = [];

  function draw() {
    const names = observables.filter((name) => !SECONDARY.has(name) || name === feed.observable);
    const rows = points.map((point) => {
      const href = `#/sweeps/${id}/points/${point.index}`;
      const notes = [point.error, ...point.warnings].filter(Boolean);
      return [
        h("a", { href, "aria-label": `Point ${point.index}` }, point.index),
        ...axes.map(({ name }) => number(point.coords[name] ?? point.params[name])),
        ...names.map((name) => estimateText(point.estimates[name], point.state)),
        count(point.chunks),
        pointBadge(point, feed.sweep),
        notes.length > 0 &&
          h("a", { href, class: "badge paused", title: notes.join("\n") }, notes.length),
      ];
    });
    const headings = [
      "#",
      ...axes.map(({ name }) => name),
      ...names,
      "chunks",
      "state",
      "warnings",
    ];
    fill(holder, table(headings, rows, { class: "numbers", id: "results" }));
  }

  async function turnTo(wanted) {
    const page = (choice.page = Math.min(Math.max(Math.round(wanted) || 1, 1), pages));
    previous.disabled = page === 1;
    next.disabled = page === pages;
    const after = page > 1 ? `&after=${(page - 1) * PAGE_SIZE - 1}` : "";
    const missed = (eventsWhileLoading = new Map());
    try {
      const path = `sweeps/${id}/results?limit=${PAGE_SIZE}${after}`;
      const reply = await request(path, { signal: feed.signal });
      if (missed !== eventsWhileLoading) return;
      points = reply.points.map((point) => missed.get(point.index) ?? point);
      eventsWhileLoading = null;
      problem.textContent = "";
      draw();
    } catch (error) {
      problem.textContent = error.message;
    }
  }

  function move(page) {
    turnTo(page);
    jump.value = choice.page;
  }

  let eventsWhileLoading = null;
  const previous = button("Previous", () => move(choice.page - 1));
  const next = button("Next", () => move(choice.page + 1));
  const jump = h("input", {
    type: "number", min: 1, max: pages, value: choice.page, "aria-label": "Page",
    onchange: () => move(jump.valueAsNumber),
  });
  const drawSoon = paced(draw);
  feed.on("reload", () => turnTo(choice.page));
  feed.on("point", (point) => {
    eventsWhileLoading?.set(point.index, point);
    const row = point.index - points[0]?.index;
    if (!points[row]) return;
    points[row] = point;
    drawSoon();
  });
  const pager = h("div", { class: "row end" }, previous, jump, muted(`of ${count(pages)}`), next);
  const head = h("div", { class: "row spread" }, h("h2", {}, "Points"), downloads);
  return [head, problem, holder, pages > 1 && pager];
}
