// How far a sweep or a point has come, shown the same way in every view.

import { stopText } from "./differences.js";
import { badge, h } from "./dom.js";
import { count, counted, duration, estimate } from "./format.js";
import { setting } from "./rounded.js";

export const hasEnded = (sweep) => ["done", "failed", "cancelled"].includes(sweep.state);

export function stateText({ state, attended }) {
  if (attended !== false) return state;
  return state === "paused" ? "interrupted" : "unattended";
}

export function sweepBadge(sweep) {
  const element = badge(stateText(sweep));
  if (sweep.attended === false) element.title = sweep.waiting_reason;
  return element;
}

export function progressBar(sweep) {
  const attributes = { value: sweep.progress.fraction, "aria-label": "Progress" };
  return h("progress", { class: stateText(sweep), ...attributes });
}

/** What all points of a feed's sweep have in common. */
export function description({ sweep: { model, spec, axes, id }, series }, label) {
  const [estimates = []] = series.values();
  const points = estimates.filter(Boolean);
  const single = axes.filter(({ name, values }) => name in spec.sweep && values.length === 1);
  const fixed = [...Object.entries(spec.params), ...single.map((a) => [a.name, a.values[0]])].map(
    ([name, value]) => setting(name, value, points, label),
  );
  const rules = Object.entries(spec.derive ?? {}).map(([name, text]) => [label.symbol(name), ` = ${text}`]);
  const seed = !axes.some(({ name }) => name === "seed") && `seed ${spec.seed}`;
  const parts = [model, ...fixed, ...rules, stopText(spec.stop), seed, h("code", {}, id)];
  return parts.filter(Boolean).map((part) => h("span", {}, part));
}

export function pointsDone({ progress }) {
  const failed = progress.failed ? `, ${count(progress.failed)} failed` : "";
  return `${count(progress.done)} of ${counted(progress.points, "point")}${failed}`;
}

/** Short chunks move the totals often enough to show that work goes on. */
export function runningText({ progress: { running } }) {
  if (!running || running.longest_seconds < 2) return null;
  const time = `${running.chunks > 1 ? "up to " : ""}${duration(running.longest_seconds)}`;
  return `${counted(running.chunks, "chunk")} running for ${time}`;
}

/** In a sweep that is not running, a point left half done is not running either. */
export function pointBadge(point, sweep) {
  const halted = point.state === "running" && !["running", "queued"].includes(stateText(sweep));
  return halted ? badge("paused", "unfinished") : badge(point.state);
}

/** In two parts, so that a narrow table can put the error below its value. */
function inParts(text) {
  const [value, error] = text.split(/ (?=±)/);
  return [h("span", {}, value), error && [" ", h("span", { class: "stderr" }, error)]];
}

export function estimateText(found, state) {
  if (!found) return "";
  if (found.bound) {
    return h("span", { class: "bound", title: `Only a ${found.bound} bound` }, estimate(found));
  }
  if (state === "done") return h("span", { class: "estimate" }, inParts(estimate(found)));
  const attributes = { class: "estimate unfinished", title: "Unfinished" };
  return h("span", attributes, inParts(`(${estimate(found)})`));
}
