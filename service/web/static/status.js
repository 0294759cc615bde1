// How far a sweep or a point has come, shown the same way in every view.

import { badge, h } from "./dom.js";
import { count, counted, estimate } from "./format.js";

export const hasEnded = (sweep) => ["done", "failed", "cancelled"].includes(sweep.state);

export function progressBar({ progress, state }) {
  return h("progress", { class: state, value: progress.fraction, "aria-label": "Progress" });
}

export function pointsDone({ progress }) {
  const failed = progress.failed ? `, ${count(progress.failed)} failed` : "";
  return `${count(progress.done)} of ${counted(progress.points, "point")}${failed}`;
}

/** In a sweep that is not running, a point left half done is not running either. */
export function pointBadge(point, sweep) {
  const halted = point.state === "running" && !["running", "queued"].includes(sweep.state);
  return halted ? badge("paused", "unfinished") : badge(point.state);
}

export function estimateText(found, state) {
  if (!found) return "";
  if (found.bound) {
    return h("span", { class: "bound", title: `Only a ${found.bound} bound` }, estimate(found));
  }
  if (state === "done") return estimate(found);
  return h("span", { class: "unfinished", title: "Unfinished" }, `(${estimate(found)})`);
}
