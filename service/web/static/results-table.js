// The points of a sweep, a page at a time. The service sorts and filters all of them.

import { request } from "./api.js";
import { badge, button, fill, h, muted, problemBox, refill, table, textInput } from "./dom.js";
import { paced } from "./feed.js";
import { count, counted, number } from "./format.js";
import { estimateText, pointBadge } from "./status.js";

const PAGE_SIZE = 50;

/** The columns, as pairs of a heading and what gives a point's cell. */
function columns(feed, leftOut, standing, label) {
  const { id, axes, observables, rounded, spec } = feed.sweep;
  const href = (point) => `#/sweeps/${id}/points/${point.index}`;
  const link = (point) => [
    standing(point.index) && [badge("running", standing(point.index)), " "],
    h("a", { href: href(point), "aria-label": `Point ${point.index}` }, point.index),
  ];
  const warnings = (point) => {
    const notes = [point.error, ...point.warnings].filter(Boolean);
    const attributes = { href: href(point), class: "badge paused", title: notes.join("\n") };
    return notes.length > 0 && h("a", attributes, notes.length);
  };
  const coordinate = (point, name) => label.value(name, point.coords[name] ?? point.params[name]);
  const chunks = (point) =>
    point.same_as == null ? count(point.chunks) : muted(`same as ${point.same_as}`);
  return [
    ["#", link],
    ...axes.map(({ name }) => [name, (point) => coordinate(point, name)]),
    ...Object.keys(spec.derive ?? {}).map((name) => [name, (point) => number(point.derived[name])]),
    ...Object.entries(rounded)
      .flatMap(([name, whole]) => [[name, `${name} ran`], [whole, whole]])
      .filter(([, heading]) => !axes.some(({ name }) => name === heading))
      .map(([name, heading]) => [heading, (point) => number(point.ran[name])]),
    ...observables
      .filter((name) => !leftOut.includes(name) || feed.series.has(name))
      .map((name) => [name, (point) => estimateText(point.estimates[name], point.state)]),
    ["chunks", chunks],
    ["state", (point) => pointBadge(point, feed.sweep)],
    ["warnings", warnings],
  ];
}

/** `standing` says whether the point with an index is the optimum, or tied with it. */
export function resultsTable(feed, choices, leftOut, standing, label) {
  const { id, progress } = feed.sweep;
  const [holder, problem, tally] = [h("div"), problemBox(), muted()];
  let [points, pages, eventsWhileLoading] = [[], 1, null];

  function draw() {
    const shown = columns(feed, leftOut, standing, label);
    const headings = shown.map(([heading]) => heading);
    const rows = points.map((point) => shown.map(([, cell]) => cell(point)));
    const sorting = { by: choices.get("sort"), sort: (by) => choose({ sort: by || null }) };
    refill(holder, table(headings, rows, { class: "numbers", id: "results" }, sorting));
  }

  async function load() {
    const { page } = choices;
    const [where, sort] = ["where", "sort"].map((key) => choices.get(key) ?? "");
    const offset = (page - 1) * PAGE_SIZE;
    const query = new URLSearchParams({ where, sort, offset, limit: PAGE_SIZE });
    const missed = (eventsWhileLoading = new Map());
    const reply = await request(`sweeps/${id}/table?${query}`, { signal: feed.signal }).catch(
      (error) => error,
    );
    if (missed !== eventsWhileLoading) return;
    eventsWhileLoading = holder.ariaBusy = null;
    const refused = reply instanceof Error;
    problem.textContent = refused ? reply.message.replace(/^where:/, "Filter:") : "";
    filter.ariaInvalid = refused && reply.field === "where";
    // Rows that are left standing would pass for the answer.
    if (refused && reply.status !== 422) return;
    const { points: listed = [], matching = 0 } = reply;
    pages = Math.max(Math.ceil(matching / PAGE_SIZE), 1);
    if (page > pages) return turnTo(pages);
    points = listed.map((point) => missed.get(point.index) ?? point);
    fill(tally, where && !refused && `${count(matching)} of ${counted(progress.points, "point")}`);
    fill(pageCount, `of ${count(pages)}`);
    [previous.disabled, next.disabled, pager.hidden] = [page === 1, page === pages, pages === 1];
    if (document.activeElement !== jump) jump.value = page;
    draw();
  }

  function choose(changes) {
    choices.set({ page: null, ...changes });
    holder.ariaBusy = true;
    return load();
  }

  function turnTo(wanted) {
    jump.value = Math.min(Math.max(Math.round(wanted) || 1, 1), pages);
    return choose({ page: jump.value > 1 ? jump.value : null });
  }

  const previous = button("Previous", () => turnTo(choices.page - 1));
  const next = button("Next", () => turnTo(choices.page + 1));
  const jump = h("input", {
    type: "number", min: 1, "aria-label": "Page", onchange: () => turnTo(jump.valueAsNumber),
  });
  const pageCount = muted();
  const pager = h("div", { class: "row end", hidden: true }, previous, jump, pageCount, next);
  const filter = textInput({
    class: "filter",
    value: choices.get("where"),
    placeholder: "Filter, as mfpt < 90, warnings > 0",
    "aria-label": "Filter",
    onchange: () => choose({ where: filter.value.trim() || null }),
  });
  const [drawSoon, loadSoon] = [paced(draw), paced(load, 2000)];
  feed.on("reload", load);
  feed.on("point", (point) => {
    eventsWhileLoading?.set(point.index, point);
    // A new estimate may change which points are listed, and where.
    if (choices.get("sort") || choices.get("where")) loadSoon();
    const row = points.findIndex(({ index }) => index === point.index);
    if (row < 0) return;
    points[row] = point;
    drawSoon();
  });
  const parts = [h("div", { class: "row title" }, filter, tally), problem, holder, pager];
  return { parts, draw };
}
