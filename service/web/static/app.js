// Shows the view that the address names. Leaving a view aborts its requests, streams and timers.

import { showComparison } from "./comparison.js";
import { h } from "./dom.js";
import { showForm } from "./form.js";
import { showList } from "./list.js";
import { showPoint } from "./point.js";
import { showSweep } from "./sweep.js";

const VIEWS = [
  [/^#\/new$/, showForm],
  [/^#\/compare\/(\w[\w,-]*)$/, showComparison],
  [/^#\/sweeps\/([\w-]+)$/, showSweep],
  [/^#\/sweeps\/([\w-]+)\/points\/(\d+)$/, showPoint],
  [/^/, showList],
];
let visit = null;

async function navigate() {
  visit?.abort();
  visit = new AbortController();
  const { signal } = visit;
  const [path] = location.hash.split("?");
  const [pattern, show] = VIEWS.find(([pattern]) => pattern.test(path));
  const root = h("div", { class: "view" }, h("p", { class: "muted" }, "Loading…"));
  document.querySelector("main").replaceChildren(root);
  try {
    await show(root, signal, ...path.match(pattern).slice(1));
  } catch (error) {
    root.replaceChildren(
      h("p", { class: "notice error", role: "alert" }, error.message),
      h("a", { href: "#/" }, "Back to the sweeps"),
    );
  }
}

addEventListener("hashchange", navigate);
navigate();
