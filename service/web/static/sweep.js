// A sweep's page: its progress and controls, the plot and the table.

import { catalogue, request } from "./api.js";
import { badge, button, card, fill, h, muted, problemBox, setTitle } from "./dom.js";
import { explorer } from "./explorer.js";
import { Feed } from "./feed.js";
import { counted, duration, labels, number, sweepName } from "./format.js";
import { plotChoice } from "./plot-choice.js";
import { resultsTable } from "./results-table.js";
import { hasEnded, pointsDone, progressBar } from "./status.js";
import { stopEditor } from "./stop-editor.js";

const DOWNLOADS = { csv: "CSV", json: "JSON", parquet: "Parquet", netcdf: "netCDF" };

function description({ model, spec, id }, label) {
  const fixed = Object.entries(spec.params).map(([name, value]) => [
    label.symbol(name),
    ` = ${number(value)}`,
  ]);
  const stop = spec.stop.chunks
    ? counted(spec.stop.chunks, "chunk")
    : `to ${number(100 * spec.stop.rel_error, 3)}%`;
  const parts = [model, ...fixed, stop, `seed ${spec.seed}`, h("code", {}, id)];
  return parts.map((part) => h("span", {}, part));
}

function progressText(sweep) {
  const { chunks, cpu_seconds: seconds, eta_seconds: remaining } = sweep.progress;
  const parts = [pointsDone(sweep), counted(chunks, "chunk"), `${duration(seconds)} of CPU time`];
  if (sweep.state === "running" && remaining != null)
    parts.push(`about ${duration(remaining)} left`);
  return parts.join(" · ");
}

function controls(feed, problem) {
  const path = `sweeps/${feed.sweep.id}`;
  const refinement = h("div");

  async function send(route, options, then = () => feed.reload()) {
    try {
      await request(route, options);
      problem.textContent = "";
      fill(refinement);
      await then();
    } catch (error) {
      problem.textContent = error.message;
    }
  }

  function openRefinement() {
    const stop = stopEditor(feed.sweep.spec.stop);
    stop.offer(feed.sweep.spec.measure);
    const onsubmit = (event) => {
      event.preventDefault();
      send(path, { method: "PATCH", body: { stop: stop.read() } });
    };
    const apply = h("button", { class: "primary" }, "Apply");
    stop.element.append(
      apply,
      button("Close", () => fill(refinement)),
    );
    const hint = muted("Points go on from the chunks they have.");
    fill(refinement, h("form", { class: "card", onsubmit }, stop.element, hint));
    refinement.querySelector("label:not([hidden]) input").select();
  }

  function remove() {
    if (!confirm(`Delete “${sweepName(feed.sweep)}” and its results?`)) return;
    send(path, { method: "DELETE" }, () => (location.hash = "#/"));
  }

  const act = (text) =>
    button(text, () => send(`${path}/${text.toLowerCase()}`, { method: "POST" }));
  const [pause, resume, cancel] = ["Pause", "Resume", "Cancel"].map(act);
  const deletion = button("Delete", remove, { class: "danger" });
  feed.on("sweep", () => {
    const { state, progress } = feed.sweep;
    pause.hidden = !["queued", "running"].includes(state);
    resume.hidden = !["paused", "cancelled", "failed"].includes(state) && !progress.failed;
    cancel.hidden = hasEnded(feed.sweep);
    deletion.hidden = !cancel.hidden;
  });
  const refine = button("Refine", openRefinement);
  return [h("div", { class: "row" }, pause, resume, cancel, refine, deletion), refinement];
}

export async function showSweep(root, signal, id) {
  const [sweep, known] = await Promise.all([request(`sweeps/${id}`, { signal }), catalogue()]);
  const label = labels(known, sweep.model);
  const choice = plotChoice(sweep);
  const feed = new Feed(sweep, choice.observable, signal);
  const [problem, trouble, failure] = [problemBox(), problemBox(), problemBox()];
  const [buttons, refinement] = controls(feed, problem);
  const state = h("span", { id: "state" });
  const facts = h("p", { class: "facts" });
  const progress = h("div", { class: "progress" });
  const waiting = h("p", { class: "notice" });

  feed.on("trouble", (message) => (trouble.textContent = message));
  feed.on("reload", () => fill(facts, description(feed.sweep, label)));
  feed.on("sweep", () => {
    fill(state, badge(feed.sweep.state));
    fill(progress, progressBar(feed.sweep), muted(progressText(feed.sweep)));
    fill(waiting, feed.sweep.waiting_reason && `Waiting: ${feed.sweep.waiting_reason}`);
    fill(failure, feed.sweep.error);
  });
  const downloads = Object.entries(DOWNLOADS).map(([format, text]) =>
    h("a", { href: `v1/sweeps/${id}/results?format=${format}` }, text),
  );
  const title = h("div", { class: "row title" }, h("h1", {}, sweepName(sweep)), state);
  const parts = [
    h("div", {}, h("div", { class: "row spread" }, title, buttons), facts, progress),
    [problem, trouble, failure, waiting, refinement],
    card(explorer(feed, choice, label)),
    card(resultsTable(feed, choice, h("div", { class: "row" }, muted("Download"), downloads))),
  ];
  await feed.reload();
  setTitle(sweepName(sweep));
  fill(root, parts);
}
