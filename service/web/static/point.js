// One point: its estimates and warnings, its curves, a snapshot and its chunks.

import { addressOf } from "./address.js";
import { catalogue, poll, request } from "./api.js";
import { chunksView } from "./chunks.js";
import { curveView } from "./curve.js";
import { card, fill, h, muted, problemBox, setTitle, table } from "./dom.js";
import { counted, duration, labels, sweepName } from "./format.js";
import { setting } from "./rounded.js";
import { snapshotView } from "./snapshot.js";
import { estimateText, pointBadge } from "./status.js";

export async function showPoint(root, signal, id, indexText) {
  const index = Number(indexText);
  const path = `sweeps/${id}/points/${index}`;
  const brief = request(`sweeps/${id}?brief=true`, { signal });
  const [sweep, known] = await Promise.all([brief, catalogue()]);
  const label = labels(known, sweep);
  const curves = Object.entries(sweep.curves).map(([name, info]) =>
    curveView(name, info, label.model, signal),
  );
  const chunks = chunksView(path, sweep.observables, label, signal);
  const [state, facts] = [h("span"), h("p", { class: "facts" })];
  const [notes, estimates] = [h("div", { class: "stack", id: "warnings" }), h("div")];
  estimates.id = "estimates";
  const problem = problemBox();

  async function refresh() {
    const point = await request(path, { signal });
    const values = Object.entries({
      ...point.coords, ...point.derived, ...sweep.outline.params, ...point.params,
    });
    const original = `#/sweeps/${id}/points/${point.same_as}`;
    const cost = `${counted(point.chunks, "chunk")}, ${duration(point.cpu_seconds)} of CPU time`;
    fill(state, pointBadge(point, sweep));
    fill(
      facts,
      values.map(([name, value]) => h("span", {}, setting(name, value, [point], label))),
      h("span", {}, cost),
    );
    fill(
      notes,
      point.error && h("p", { class: "notice error" }, point.error),
      point.state !== "done" &&
        h("p", { class: "notice" }, "This point is unfinished, so its numbers are not results."),
      point.same_as != null &&
        h(
          "p",
          { class: "notice" },
          ["This is the same as ", h("a", { href: original }, `point ${point.same_as}`)],
          ", so it is no further evidence. Its work is counted once.",
        ),
      point.warnings.map((warning) => h("p", { class: "notice" }, warning)),
    );
    const rows = Object.entries(point.estimates).map(([name, found]) => [
      h("code", {}, name),
      label.observable(name),
      [estimateText(found, point.state), found.bound && muted(` ${found.bound} bound`)],
    ]);
    const headings = ["Observable", "Meaning", "Value ± standard error"];
    fill(estimates, rows.length ? table(headings, rows) : muted("No chunk is in yet."));
    chunks.show(point);
    for (const { name, show } of curves) {
      const route = `${path}/curves/${encodeURIComponent(name)}`;
      show(point.chunks ? await request(route, { signal }) : null);
    }
    return point.state !== "done";
  }

  const goOn = await refresh();
  const step = (text, to) =>
    to >= 0 && to < sweep.progress.points &&
    h("a", { class: "button", href: `#/sweeps/${id}/points/${to}` }, text);
  const back = h("a", { href: addressOf(`#/sweeps/${id}`) }, sweepName(sweep));
  const title = h("div", { class: "row title" }, h("h1", {}, back, ` / point ${index}`), state);
  const steps = h("div", { class: "row" }, step("Previous", index - 1), step("Next", index + 1));
  setTitle(`Point ${index} of ${sweepName(sweep)}`);
  fill(
    root,
    h("div", {}, h("div", { class: "row spread" }, title, steps), facts),
    problem,
    notes,
    card(h("h2", {}, "Estimates"), estimates),
    h(
      "div",
      { class: "halves" },
      curves.map(({ parts }) => card(parts)),
      card(snapshotView(path, label.model, signal)),
      card(chunks.parts),
    ),
  );
  if (goOn) poll(refresh, { signal, problem });
}
