// The form for a new sweep, made from the model's schema, with a preview that follows the typing.

import { catalogue, request } from "./api.js";
import * as dom from "./dom.js";
import { bytes, count, counted, duration, number } from "./format.js";
import { goalEditor } from "./goal-editor.js";
import { parameterEditor } from "./parameter-editor.js";
import { stopEditor } from "./stop-editor.js";

const { card, checkbox, field, fill, h, select, table, textInput } = dom;
const PREVIEW_ROWS = 10;
const TYPING_PAUSE_MS = 250;
const ALWAYS_MEASURED = ["mfpt", "search_cost", "l_p_eff", "xi"];

function randomKey() {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

function previewOf({ count: points, points: rows, cost }, spec) {
  const varies = (name) => name in spec.sweep || rows.some((row) => row[name] !== rows[0][name]);
  const names = Object.keys(rows[0]);
  const shared = names.filter((name) => !varies(name));
  const columns = names.filter(varies);
  const cells = rows.map((row, index) => [index, columns.map((name) => number(row[name]))].flat());
  const sharedText = shared.map((name) => `${name} = ${number(rows[0][name])}`).join(", ");
  return [
    h("p", { class: "figure" }, counted(points, "point")),
    h(
      "p",
      {},
      `About ${duration(cost.cpu_seconds)} of CPU time at the fewest chunks, `,
      `and ${bytes(cost.memory_bytes)} of memory for the largest point.`,
    ),
    columns.length > 0 && table(["#", ...columns], cells, { class: "numbers" }),
    points > rows.length && h("p", { class: "muted" }, `and ${count(points - rows.length)} more`),
    h("p", { class: "muted" }, points > rows.length ? "In those shown: " : "With ", sharedText),
    h(
      "details",
      {},
      h("summary", {}, "As a sweep file"),
      h("pre", {}, JSON.stringify(spec, null, 2)),
    ),
  ];
}

export async function showForm(root, signal) {
  const { models, observables } = await catalogue();
  const names = [...models.keys()];
  const model = select(
    names.map((name) => [name, name]),
    names[0],
    { oninput: showModel },
  );
  const name = textInput({ name: "name", placeholder: "optional" });
  const seed = textInput({ name: "seed", value: 0, size: 8 });
  const priority = textInput({ name: "priority", value: 0, size: 8 });
  const stop = stopEditor({});
  const goal = goalEditor();
  const [summary, parameters, measures, preview] = [0, 1, 2, 3].map(() => h("div"));
  const problem = dom.problemBox();
  const submit = h("button", { class: "primary", disabled: true }, "Submit");
  let editors = [];
  // One key for each state of the form, so that a repeated click cannot store a second sweep.
  let key = null;
  let timer = null;

  function showModel() {
    const chosen = models.get(model.value);
    editors = Object.entries(chosen.parameters.properties).map(([name, schema]) =>
      parameterEditor(name, schema, chosen),
    );
    const extra = (value) =>
      checkbox([h("code", {}, value), h("small", {}, observables[value].description)], { value });
    fill(summary, dom.muted(chosen.summary));
    fill(
      parameters,
      editors.map((editor) => editor.element),
    );
    fill(measures, chosen.measures.length ? chosen.measures.map(extra) : dom.muted("None"));
  }

  function readSpec() {
    const spec = {
      name: name.value,
      model: model.value,
      params: {},
      sweep: {},
      measure: [...measures.querySelectorAll(":checked")].map((box) => box.value),
      stop: stop.read(),
      goal: goal.read(),
      seed: seed.value || 0,
      priority: priority.value || 0,
    };
    for (const editor of editors) editor.addTo(spec);
    return spec;
  }

  function showProblem(error) {
    problem.textContent = error?.message ?? "";
    const culprit = error?.field?.replace(/^(?:params|sweep)\.(\w+).*/, "$1");
    for (const input of form.querySelectorAll("input[name]")) {
      input.setAttribute("aria-invalid", input.name === culprit);
    }
  }

  async function showPreview() {
    const [asked, body] = [key, readSpec()];
    const path = `sweeps/preview?limit=${PREVIEW_ROWS}`;
    const reply = await request(path, { method: "POST", body, signal }).catch((error) => error);
    if (asked !== key) return;
    const refused = reply instanceof Error;
    showProblem(refused ? reply : null);
    fill(preview, !refused && previewOf(reply, body));
    submit.disabled = refused;
  }

  function onEdit() {
    const { measure, sweep } = readSpec();
    stop.offer(measure);
    goal.offer([...ALWAYS_MEASURED, ...measure], Object.keys(sweep));
    key = randomKey();
    submit.disabled = true;
    clearTimeout(timer);
    timer = setTimeout(showPreview, TYPING_PAUSE_MS);
  }

  async function onSubmit(event) {
    event.preventDefault();
    const options = { method: "POST", body: readSpec(), headers: { "Idempotency-Key": key } };
    try {
      location.hash = `#/sweeps/${(await request("sweeps", options)).id}`;
    } catch (error) {
      showProblem(error);
    }
  }

  measures.className = "measures";
  const form = h(
    "form",
    { class: "columns", oninput: onEdit, onsubmit: onSubmit },
    h(
      "div",
      { class: "stack" },
      card(h("div", { class: "row grow" }, field("Name", name), field("Model", model)), summary),
      card(h("h2", {}, "Parameters"), parameters),
      card(h("h2", {}, "Extra observables"), measures),
      card(
        stop.element,
        goal.element,
        h("div", { class: "row" }, field("Seed", seed), field("Priority", priority)),
      ),
    ),
    h("section", { class: "card preview" }, h("h2", {}, "Preview"), problem, preview, submit),
  );
  showModel();
  dom.setTitle("New sweep");
  fill(root, h("h1", {}, "New sweep"), form);
  onEdit();
}
