// The list of sweeps, newest first.

import { poll, request } from "./api.js";
import { badge, button, card, fill, h, muted, problemBox, setTitle, table } from "./dom.js";
import { duration, sweepName } from "./format.js";
import { pointsDone, progressBar } from "./status.js";

const PAGE_SIZE = 25;
const HEADINGS = ["Name", "Model", "Axes", "State", "Progress", "CPU time", "Submitted"];

function row(sweep) {
  return [
    h("a", { class: "name", href: `#/sweeps/${sweep.id}` }, sweepName(sweep)),
    sweep.model,
    sweep.axes.map((axis) => axis.name).join(", "),
    badge(sweep.state),
    [progressBar(sweep), muted(pointsDone(sweep))],
    duration(sweep.progress.cpu_seconds),
    new Date(sweep.created_at).toLocaleString([], { dateStyle: "medium", timeStyle: "short" }),
  ];
}

export async function showList(root, signal) {
  const cursors = [];
  const listing = card();
  const problem = problemBox();
  let shown = null;

  async function refresh() {
    const after = cursors.length ? `&after=${encodeURIComponent(cursors.at(-1))}` : "";
    const { sweeps, next } = await request(`sweeps?limit=${PAGE_SIZE}${after}`, { signal });
    // Rebuilding an unchanged list would take the focus from a keyboard user.
    const current = JSON.stringify(sweeps.map(({ id, state, progress }) => [id, state, progress]));
    if (current === shown) return;
    shown = current;
    const turn = (move) => () => {
      move();
      refresh().catch((error) => (problem.textContent = error.message));
    };
    const pager = h(
      "div",
      { class: "row end" },
      button(
        "Newer",
        turn(() => cursors.pop()),
        { disabled: !cursors.length },
      ),
      button(
        "Older",
        turn(() => cursors.push(next)),
        { disabled: next == null },
      ),
    );
    const empty = h("p", { class: "empty" }, "No sweeps yet. Start one with New sweep.");
    fill(
      listing,
      sweeps.length ? table(HEADINGS, sweeps.map(row), { class: "sweeps" }) : empty,
      (next != null || cursors.length > 0) && pager,
    );
  }

  await refresh();
  setTitle("Sweeps");
  const create = h("a", { class: "button primary", href: "#/new" }, "New sweep");
  fill(root, h("div", { class: "row spread" }, h("h1", {}, "Sweeps"), create), problem, listing);
  poll(refresh, { signal, problem });
}
