// The form for a new sweep, made from the model's schema, with a preview that follows the typing.

import { Choices } from "./address.js";
import { catalogue, request } from "./api.js";
import * as dom from "./dom.js";
import { bytes, count, counted, duration, number, sweepName } from "./format.js";
import { goalEditor } from "./goal-editor.js";
import { parameterEditor } from "./parameter-editor.js";
import { pointsEditor } from "./points-editor.js";
import { stopEditor } from "./stop-editor.js";

const { card, checkbox, field, fill, h, select, table, textInput } = dom;
const PREVIEW_ROWS = 10;
const TYPING_PAUSE_MS = 250;
const SEED = { description: "Picks the random numbers", default: 0 };

function randomKey() {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

/** The listed points, with what was typed and what will run wherever a value is rounded. */
function previewRows({ points, roundings, repeats }) {
  const rows = points.map((params) => ({ ...params }));
  for (const { point, name, typed, ran } of roundings) {
    Object.assign(rows[point], { [name]: typed, [`${name} ran`]: ran });
  }
  for (const { point, same_as: first } of repeats) rows[point]["same as"] = first;
  return rows;
}

function previewOf(reply, spec) {
  const { count: points, cost, warnings } = reply;
  const rows = previewRows(reply);
  const varies = (name) =>
    name in { ...spec.sweep, ...spec.derive } || rows.some((row) => row[name] !== rows[0][name]);
  const names = [...new Set(rows.flatMap(Object.keys))];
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
    warnings.map((warning) => h("p", { class: "notice" }, warning)),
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

function inOrderOf(old, entries) {
  const names = Object.keys({ ...old, ...entries }).filter((name) => name in entries);
  return Object.fromEntries(names.map((name) => [name, entries[name]]));
}

/** Where a new sweep of this model starts. */
function suggestedSpec({ parameters }) {
  const suggestions = Object.entries(parameters.properties).map(([name, schema]) => [
    name,
    schema["x-suggested"],
  ]);
  return { params: Object.fromEntries(suggestions), sweep: {}, measure: [] };
}

/** The sweep that the address names as the one to start from, if any. */
async function original(models, signal) {
  const id = new Choices().get("from");
  const sweep = id && (await request(`sweeps/${encodeURIComponent(id)}`, { signal }));
  if (!sweep) return null;
  const known = models.get(sweep.model)?.parameters.properties;
  if (!known) throw new Error(`The model ${sweep.model} of that sweep is not installed.`);
  const given = Object.keys({ ...sweep.spec.params, ...sweep.spec.sweep, ...sweep.spec.derive });
  const lost = given.find((name) => !(name in known) && name !== "seed");
  if (lost) throw new Error(`The model ${sweep.model} no longer has the parameter ${lost}.`);
  return sweep;
}

export async function showForm(root, signal) {
  const { models, observables } = await catalogue();
  const source = await original(models, signal);
  const old = source?.spec;
  const names = [...models.keys()];
  const model = select(
    names.map((name) => [name, name]),
    old?.model ?? names[0],
    { oninput: showModel },
  );
  const name = textInput({ name: "name", value: old?.name, placeholder: "optional" });
  const seed = parameterEditor("seed", SEED, null, { value: old?.seed, axis: old?.sweep.seed });
  const priority = textInput({ name: "priority", value: old?.priority ?? 0, size: 8 });
  const points = pointsEditor(old?.points);
  const stop = stopEditor(old?.stop ?? {});
  const goal = goalEditor(old?.goal);
  const [summary, parameters, measures, preview] = [0, 1, 2, 3].map(() => h("div"));
  const problem = dom.problemBox();
  const submit = h("button", { class: "primary", disabled: true }, "Submit");
  let editors = [];
  // One key for each state of the form, so that a repeated click cannot store a second sweep.
  let key = null;
  let timer = null;

  function showModel() {
    const chosen = models.get(model.value);
    const start = chosen.name === old?.model ? old : suggestedSpec(chosen);
    editors = Object.entries(chosen.parameters.properties).map(([name, schema]) =>
      parameterEditor(name, schema, chosen, {
        value: start.params[name], axis: start.sweep[name], formula: start.derive?.[name],
      }),
    );
    const extra = (value) => {
      const label = [h("code", {}, value), h("small", {}, observables[value]?.description)];
      return checkbox(label, { value, checked: start.measure.includes(value) });
    };
    const extras = [...new Set([...chosen.measures, ...start.measure])];
    fill(summary, dom.muted(chosen.summary));
    fill(
      parameters,
      editors.map((editor) => editor.element),
    );
    fill(measures, extras.length ? extras.map(extra) : dom.muted("None"));
  }

  const measured = () => [...measures.querySelectorAll(":checked")].map((box) => box.value);

  /** The sections that say where the points lie. Throws if the listed points cannot be read. */
  function readPoints() {
    const [own, seeds] = [0, 1].map(() => ({ params: {}, sweep: {}, derive: {} }));
    for (const editor of editors) editor.addTo(own);
    seed.addTo(seeds);
    return {
      params: inOrderOf(old?.params, own.params),
      // The order of the axes numbers the points.
      sweep: inOrderOf(old?.sweep, { ...own.sweep, ...seeds.sweep }),
      points: points.read(),
      derive: Object.keys(own.derive).length ? inOrderOf(old?.derive, own.derive) : undefined,
      seed: seeds.params.seed,
    };
  }

  function readSpec() {
    return {
      name: name.value,
      model: model.value,
      ...readPoints(),
      measure: measured(),
      stop: stop.read(),
      goal: goal.read(),
      priority: priority.value || 0,
    };
  }

  function showProblem(error) {
    problem.textContent = error?.message ?? "";
    const culprit = error?.field?.replace(/^(?:params\.|sweep\.|derive\.|(?=points))(\w+).*/, "$1");
    for (const input of form.querySelectorAll("input[name], textarea")) {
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
    key = randomKey();
    submit.disabled = true;
    clearTimeout(timer);
    stop.offer(measured());
    try {
      const { sweep, derive, points: rows = [] } = readPoints();
      const axes = new Set([sweep, ...rows, derive].flatMap((row) => Object.keys(row ?? {})));
      for (const [name, axis] of Object.entries(sweep)) {
        // A range has no values to group by.
        if (!Array.isArray(axis) && Object.keys(axis).length === 1) axes.delete(name);
      }
      goal.offer([...models.get(model.value).always_measured, ...measured()], [...axes]);
    } catch (error) {
      fill(preview);
      return showProblem(error);
    }
    timer = setTimeout(showPreview, TYPING_PAUSE_MS);
  }

  async function onSubmit(event) {
    event.preventDefault();
    const options = { method: "POST", body: readSpec(), headers: { "Idempotency-Key": key } };
    try {
      location.hash = `#/sweeps/${(await request("sweeps?brief=true", options)).id}`;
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
      card(h("h2", {}, "Parameters"), h("div", {}, parameters, seed.element), points.element),
      card(h("h2", {}, "Extra observables"), measures),
      card(stop.element, goal.element, h("div", { class: "row" }, field("Priority", priority))),
    ),
    h("section", { class: "card preview" }, h("h2", {}, "Preview"), problem, preview, submit),
  );
  showModel();
  dom.setTitle("New sweep");
  const link = source && h("a", { href: `#/sweeps/${source.id}` }, sweepName(source));
  fill(root, h("h1", {}, "New sweep", link && [" from ", link]), form);
  onEdit();
}
