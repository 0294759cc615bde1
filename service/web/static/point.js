// One point: its estimates and warnings, its survival curve and a snapshot.

import { catalogue, poll, request } from "./api.js";
import { card, fill, h, muted, problemBox, setTitle, table } from "./dom.js";
import { counted, duration, labels, number, sweepName } from "./format.js";
import { snapshotView } from "./snapshot.js";
import { estimateText, pointBadge } from "./status.js";
import { survivalView } from "./survival.js";

export async function showPoint(root, signal, id, indexText) {
  const index = Number(indexText);
  const path = `sweeps/${id}/points/${index}`;
  const [sweep, known] = await Promise.all([request(`sweeps/${id}`, { signal }), catalogue()]);
  const label = labels(known, sweep.model);
  const survival = survivalView(label.model, signal);
  const [state, facts] = [h("span"), h("p", { class: "facts" })];
  const [notes, estimates] = [h("div", { class: "stack", id: "warnings" }), h("div")];
  const problem = problemBox();

  async function refresh() {
    const point = await request(path, { signal });
    const values = Object.entries({ ...point.coords, ...point.params });
    const cost = `${counted(point.chunks, "chunk")}, ${duration(point.cpu_seconds)} of CPU time`;
    fill(state, pointBadge(point, sweep));
    fill(
      facts,
      values.map(([name, value]) => h("span", {}, label.symbol(name), ` = ${number(value)}`)),
      h("span", {}, cost),
    );
    fill(
      notes,
      point.error && h("p", { class: "notice error" }, point.error),
      point.state !== "done" &&
        h("p", { class: "notice" }, "This point is unfinished, so its numbers are not results."),
      point.warnings.map((warning) => h("p", { class: "notice" }, warning)),
    );
    const rows = Object.entries(point.estimates).map(([name, found]) => [
      h("code", {}, name),
      label.observable(name),
      [estimateText(found, point.state), found.bound && muted(` ${found.bound} bound`)],
    ]);
    const headings = ["Observable", "Meaning", "Value ± standard error"];
    fill(estimates, rows.length ? table(headings, rows) : muted("No chunk is in yet."));
    survival.show(point.chunks ? await request(`${path}/survival`, { signal }) : null);
    return point.state !== "done";
  }

  const goOn = await refresh();
  const step = (text, to) =>
    to >= 0 && to < sweep.progress.points &&
    h("a", { class: "button", href: `#/sweeps/${id}/points/${to}` }, text);
  const back = h("a", { href: `#/sweeps/${id}` }, sweepName(sweep));
  const title = h("div", { class: "row title" }, h("h1", {}, back, ` / point ${index}`), state);
  const steps = h("div", { class: "row" }, step("Previous", index - 1), step("Next", index + 1));
  setTitle(`Point ${index} of ${sweepName(sweep)}`);
  fill(
    root,
    h("div", {}, h("div", { class: "row spread" }, title, steps), facts),
    problem,
    notes,
    h(
      "div",
      { class: "halves" },
      card(survival.parts),
      card(snapshotView(path, label.model, signal)),
    ),
    card(h("h2", {}, "Estimates"), estimates),
  );
  if (goOn) poll(refresh, { signal, problem });
}
