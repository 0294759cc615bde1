// A sweep's page: its progress and controls, the plot and the table.

import { Choices } from "./address.js";
import { catalogue, request } from "./api.js";
import { button, card, field, fill, h, muted, problemBox, setTitle, textInput } from "./dom.js";
import { explorer } from "./explorer.js";
import { Feed, paced } from "./feed.js";
import { counted, duration, labels, sweepName } from "./format.js";
import { Optimum } from "./optimum.js";
import { Source } from "./plot-axes.js";
import { resultsTable } from "./results-table.js";
import { description, hasEnded, pointsDone, progressBar, runningText, sweepBadge } from "./status.js";
import { stopEditor } from "./stop-editor.js";

const DOWNLOADS = { csv: "CSV", json: "JSON", parquet: "Parquet", netcdf: "netCDF" };

function progressText(sweep) {
  const { chunks, cpu_seconds: seconds, eta_seconds: remaining } = sweep.progress;
  const parts = [pointsDone(sweep), counted(chunks, "chunk"), `${duration(seconds)} of CPU time`];
  parts.push(runningText(sweep));
  if (sweep.state === "running" && remaining != null)
    parts.push(`about ${duration(remaining)} left`);
  return parts.filter(Boolean).join(" · ");
}

function givenUpNotice({ chunks, seconds }) {
  const work = `${counted(chunks, "running chunk")} with ${duration(seconds)} of work`;
  const kept = "A chunk is kept if it ends within 5 s, or if another sweep needs it.";
  return h("p", { class: "notice" }, `This gives up ${work}. ${kept}`);
}

function controls(feed, problem) {
  const path = `sweeps/${feed.sweep.id}`;
  const panel = h("div");

  async function send(route, options, then = () => feed.reload()) {
    try {
      const reply = await request(`${route}?brief=true`, options);
      problem.textContent = "";
      fill(panel, reply?.given_up && givenUpNotice(reply.given_up));
      await then();
    } catch (error) {
      problem.textContent = error.message;
    }
  }

  /** Show a row of inputs, and send what `changes` reads from them. */
  function openPanel(row, changes, hint) {
    const onsubmit = (event) => {
      event.preventDefault();
      send(path, { method: "PATCH", body: changes() });
    };
    row.append(h("button", { class: "primary" }, "Apply"), button("Close", () => fill(panel)));
    fill(panel, h("form", { class: "card", onsubmit }, row, hint && muted(hint)));
    panel.querySelector("label:not([hidden]) input").select();
  }

  function refine() {
    const stop = stopEditor(feed.sweep.spec.stop);
    stop.offer(feed.sweep.spec.measure);
    const hint = "Points go on from the chunks they have.";
    openPanel(stop.element, () => ({ stop: stop.read() }), hint);
  }

  function rename() {
    const name = textInput({ value: feed.sweep.name });
    openPanel(h("div", { class: "row grow" }, field("Name", name)), () => ({ name: name.value }));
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
  const link = (text, href) => h("a", { class: "button", href }, text);
  const buttons = [
    [pause, resume, cancel, button("Refine", refine), button("Rename", rename)],
    link("New from this", `#/new?from=${feed.sweep.id}`),
    link("Compare", `#/?picked=${feed.sweep.id}`),
    deletion,
  ];
  return [h("div", { class: "row" }, buttons), panel];
}

export async function showSweep(root, signal, id) {
  const choices = new Choices();
  const [sweep, view, known] = await Promise.all([
    request(`sweeps/${id}`, { signal }),
    request(`sweeps/${id}/view`, { signal }),
    catalogue(),
  ]);
  const label = labels(known, sweep);
  const feed = new Feed(sweep, signal);
  const [problem, trouble, failure] = [problemBox(), problemBox(), problemBox()];
  const [buttons, panel] = controls(feed, problem);
  const [name, state] = [h("h1"), h("span", { id: "state" })];
  const facts = h("p", { class: "facts" });
  const progress = h("div", { class: "progress" });
  const waiting = h("p", { class: "notice" });

  feed.on("trouble", (message) => (trouble.textContent = message));
  const describe = () => fill(facts, description(feed, label));
  feed.on("reload", describe);
  if (Object.keys(sweep.rounded).some((name) => name in sweep.spec.params)) {
    feed.on("point", paced(describe));
  }
  feed.on("sweep", () => {
    setTitle(sweepName(feed.sweep));
    fill(name, sweepName(feed.sweep));
    fill(state, sweepBadge(feed.sweep));
    fill(progress, progressBar(feed.sweep), muted(progressText(feed.sweep)));
    fill(waiting, feed.sweep.waiting_reason && `Waiting: ${feed.sweep.waiting_reason}`);
    fill(failure, feed.sweep.error);
  });
  const downloads = Object.entries(DOWNLOADS).map(([format, text]) =>
    h("a", { href: `v1/sweeps/${id}/results?format=${format}` }, text),
  );
  const caption = () => [h("h2", {}, sweepName(feed.sweep)), facts.cloneNode(true)];
  const source = new Source(feed, view, label.model);
  const optimum = new Optimum(source, choices, label);
  const plot = explorer([source], { choices, label, signal, caption, optimum });
  const table = resultsTable(feed, choices, view.left_out_of_tables, optimum.standing, label);
  optimum.onchange = () => [plot, table].forEach((part) => part.draw());
  const spread = (...parts) => h("div", { class: "row spread" }, parts);
  await plot.update();
  fill(
    root,
    h("div", {}, spread(h("div", { class: "row title" }, name, state), buttons), facts, progress),
    [problem, trouble, failure, waiting, panel],
    card(plot.parts),
    optimum.element,
    card(
      spread(h("h2", {}, "Points"), h("div", { class: "row" }, muted("Download all"), downloads)),
      table.parts,
    ),
  );
}
