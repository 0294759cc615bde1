// The list of sweeps, newest first, from which some can be picked for a comparison.

import { Choices } from "./address.js";
import { poll, request } from "./api.js";
import { differences } from "./differences.js";
import * as dom from "./dom.js";
import { compare, duration, sweepName } from "./format.js";
import { pointsDone, progressBar, runningText, stateText, sweepBadge } from "./status.js";

const { button, card, fill, h, muted, problemBox, refill, setTitle, table, textInput } = dom;
const PAGE_SIZE = 25;
const LARGEST_REQUEST = 1000;
const axisNames = (sweep) => sweep.outline.axes.map((axis) => axis.name).join(", ");
// The columns, each with the value that it is sorted by.
const COLUMNS = {
  Name: sweepName,
  Model: (sweep) => sweep.model,
  Axes: axisNames,
  State: stateText,
  Progress: (sweep) => sweep.progress.fraction,
  "CPU time": (sweep) => sweep.progress.cpu_seconds,
  Submitted: (sweep) => Date.parse(sweep.created_at),
};

function row(sweep, sweeps, tick) {
  const link = h("a", { class: "name", href: `#/sweeps/${sweep.id}` }, sweepName(sweep));
  const details = [sweep.name && sweep.id, ...differences(sweep, sweeps)].filter(Boolean).join(" · ");
  return [
    h("div", { class: "prose ticked" }, tick, h("div", {}, link, h("small", {}, details))),
    sweep.model,
    axisNames(sweep),
    sweepBadge(sweep),
    [progressBar(sweep), muted([pointsDone(sweep), runningText(sweep)].filter(Boolean).join(" · "))],
    duration(sweep.progress.cpu_seconds),
    new Date(sweep.created_at).toLocaleString([], { dateStyle: "medium", timeStyle: "short" }),
  ];
}

async function newest(wanted, signal) {
  const found = [];
  for (let after = ""; ; ) {
    const limit = Math.min(wanted - found.length, LARGEST_REQUEST);
    const { sweeps, next } = await request(`sweeps?brief=true&limit=${limit}${after}`, { signal });
    found.push(...sweeps);
    if (next == null || found.length >= wanted) return found;
    after = `&after=${next}`;
  }
}

function arranged(sweeps, words, sort) {
  const text = (sweep) =>
    [sweep.name, sweep.id, sweep.model, axisNames(sweep), stateText(sweep)].join(" ").toLowerCase();
  const kept = sweeps.filter((sweep) => words.every((word) => text(sweep).includes(word)));
  const [sign, heading] = sort.startsWith("-") ? [-1, sort.slice(1)] : [1, sort];
  if (!Object.hasOwn(COLUMNS, heading)) return kept;
  return kept.sort((a, b) => sign * compare(COLUMNS[heading](a), COLUMNS[heading](b)));
}

export async function showList(root, signal) {
  const choices = new Choices();
  const picked = new Set(choices.get("picked")?.split(",").filter(Boolean));
  const [listing, problem] = [h("div", { class: "stack" }), problemBox()];
  const comparison = button("Compare", () => (location.hash = `#/compare/${[...picked]}`));
  let [shown, latest] = [null, 0];

  function showPicked() {
    comparison.disabled = picked.size < 2;
    comparison.textContent = picked.size ? `Compare ${picked.size}` : "Compare";
    comparison.title = picked.size < 2 ? "Tick two or more sweeps" : "";
  }

  function tick({ id }) {
    const onchange = ({ target }) => {
      picked[target.checked ? "add" : "delete"](id);
      choices.set({ picked: [...picked].join() || null });
      showPicked();
    };
    const label = `Compare ${id}`;
    return h("input", { type: "checkbox", checked: picked.has(id), "aria-label": label, onchange });
  }

  function choose(changes) {
    choices.set({ page: null, ...changes });
    refresh().catch((error) => (problem.textContent = error.message));
  }

  async function refresh() {
    const { page } = choices;
    const words = (choices.get("find") ?? "").toLowerCase().split(/\s+/).filter(Boolean);
    const [by, end, turn] = [choices.get("sort") ?? "", page * PAGE_SIZE, ++latest];
    const loaded = await newest(by || words.length ? Infinity : end + 1, signal);
    const sweeps = arranged(loaded, words, by);
    const listed = sweeps.slice(end - PAGE_SIZE, end);
    // Rebuilding an unchanged list would take the focus from a keyboard user.
    const looks = listed.map((sweep) => [sweep.id, sweep.name, stateText(sweep), sweep.progress]);
    const current = JSON.stringify([by, words, sweeps.length, looks]);
    if (turn !== latest || current === shown) return;
    shown = current;
    const [back, on] = by ? ["Previous", "Next"] : ["Newer", "Older"];
    const pager = h(
      "div",
      { class: "row end" },
      button(back, () => choose({ page: page - 1 }), { disabled: page === 1 }),
      button(on, () => choose({ page: page + 1 }), { disabled: sweeps.length <= end }),
    );
    const rows = listed.map((sweep) => row(sweep, loaded, tick(sweep)));
    const sorting = { by, sort: (sort) => choose({ sort: sort || null }) };
    const none = loaded.length ? "No sweep matches." : "No sweeps yet. Start one with New sweep.";
    refill(
      listing,
      rows.length
        ? table(Object.keys(COLUMNS), rows, { class: "sweeps" }, sorting)
        : h("p", { class: "empty" }, none),
      (sweeps.length > end || page > 1) && pager,
    );
  }

  const search = textInput({
    class: "filter",
    value: choices.get("find"),
    placeholder: "Find a sweep",
    "aria-label": "Find",
    oninput: () => choose({ find: search.value || null }),
  });
  await refresh();
  showPicked();
  setTitle("Sweeps");
  const create = h("a", { class: "button primary", href: "#/new" }, "New sweep");
  const head = h("div", { class: "row spread" }, h("h1", {}, "Sweeps"), create);
  fill(root, head, problem, card(h("div", { class: "row spread" }, search, comparison), listing));
  poll(refresh, { signal, problem });
}
