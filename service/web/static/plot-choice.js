// What the plot shows, as the address says or else by default, and the controls that change it.

import { request } from "./api.js";
import { checkbox, field, h, select } from "./dom.js";
import { digitsApart, number } from "./format.js";
import { derivedNames, sharedAxis, varyingParameters } from "./plot-axes.js";

const MOST_OPTIONS = 100;
const EACH = "each";
// As in the `plot` command, values that span more than this factor start on a log scale.
const WIDE_RANGE = 30;

const unique = (items) => [...new Set(items)];

function spansDecades(values) {
  const known = values.filter((value) => value != null);
  const least = known.reduce((a, b) => Math.min(a, b), Infinity);
  return least > 0 && known.some((value) => value > WIDE_RANGE * least);
}

/**
 * The choice in the address, wherever that names something that these sweeps have. Their feeds
 * then hold the estimates that it needs.
 */
export async function plotChoice(sources, choices) {
  const views = sources.map(({ view }) => view);
  const isAlone = sources.length === 1;
  const observables = unique(sources.flatMap(({ feed }) => feed.sweep.observables));
  const parameters = varyingParameters(sources);
  const axes = unique(sources.flatMap((source) => source.axes.map(({ name }) => name)));
  const among = (names, ...wishes) => wishes.find((wish) => names.includes(wish));
  const inAll = (name) => sources.every(({ feed }) => feed.sweep.observables.includes(name));
  const usual = views.map((view) => view.observable).find(inAll);
  const y = among(observables, choices.get("y"), usual, ...observables);
  const usualXs = views.map((view) => view.x);
  const sharedX = usualXs.find((name) =>
    sources.every((source) => source.axes.some((axis) => axis.name === name)),
  );
  const across = [...parameters, ...observables];
  const x = among(across, choices.get("x"), sharedX, ...usualXs, !isAlone && parameters[0]);
  const seconds = ["", ...axes.filter((name) => name !== x)];
  // Against a derived parameter, lines run along the axis that it is tied to.
  const usualSeconds = views.map(({ tied_to: tied, ...view }) => {
    const free = [view.second, view.x].filter((name) => !tied[x]?.includes(name));
    return x in tied ? free.find(Boolean) : view.second;
  });
  const second = among(seconds, choices.get("by"), ...usualSeconds, "");
  const mayBeMap = isAlone && axes.includes(x) && second !== "";
  const kind = among(["lines", "heatmap"], choices.get("kind"));
  const heatMap = mayBeMap && (kind ? kind === "heatmap" : views[0].heat_map);

  const rest = axes.filter((name) => name !== x && name !== second);
  const typedHold = (name) => {
    const typed = choices.get(`at.${name}`);
    return sharedAxis(name, sources).values.find((value) => String(value) === typed);
  };
  const given = [second, ...rest.filter((name) => typedHold(name) !== undefined)].filter(Boolean);
  const [lines] = await Promise.all([
    Promise.all(sources.map((source) => linesOf(source, x, given))),
    ...sources.map(({ feed }) => feed.follow([y, x])),
  ]);
  const isPath = (name) => lines.some(({ along }) => along === name);
  const further = rest
    .filter((name) => lines.some(({ others }) => others.includes(name)) || !isPath(name))
    .map((name) => {
      const axis = sharedAxis(name, sources);
      const mustHold = heatMap && (axis.onGrid || lines[0].others.includes(name));
      // Listed points form no grid, so one value of a column would leave next to none of them.
      const crowds = isAlone && axis.onGrid && lines[0].crowding.includes(name);
      const holds = mustHold || (crowds && choices.get(`each.${name}`) == null);
      return { ...axis, mustHold, held: typedHold(name) ?? (holds ? axis.values[0] : undefined) };
    });

  function scaled(axis) {
    const mayBeLog = !axis.hasWords && !(axis.values.at(-2) <= 0);
    const wish = choices.get(`log.${axis.name}`);
    return { ...axis, mayBeLog, log: mayBeLog && (wish ? wish === "1" : axis.log) };
  }
  const estimates = (name) => sources.flatMap(({ feed }) => feed.series.get(name) ?? []);
  function measured(name) {
    // A bound has no colour in a heat map.
    const shown = estimates(name).filter((found) => found && !(heatMap && found.bound));
    const log = spansDecades(shown.map(({ value }) => value));
    return scaled({ name, isMeasured: true, log, values: [] });
  }
  function quantity(name) {
    if (!parameters.includes(name)) return measured(name);
    const axis = sharedAxis(name, sources);
    const isDerived = sources.some(({ feed }) => derivedNames(feed.sweep).includes(name));
    const ran = isDerived ? estimates(y).map((found) => found?.derived[name] ?? found?.ran[name]) : [];
    return scaled({ ...axis, log: axis.log || (isDerived && spansDecades(ran.concat(axis.values))) });
  }
  return {
    y: measured(y),
    x: x && quantity(x),
    second: second ? quantity(second) : undefined,
    heatMap,
    further,
    lines,
    mostLines: views[0].most_lines,
    offered: { observables, across, seconds, mayBeMap },
  };
}

/** The service says which axes make lines, by the rule that the `plot` command follows. */
function linesOf({ feed }, x, given) {
  const query = new URLSearchParams({ x: x ?? "", given });
  return request(`sweeps/${feed.sweep.id}/lines?${query}`, { signal: feed.signal });
}

function holdControl({ name, values, held, mustHold }, choose) {
  const place = values.indexOf(held);
  const digits = digitsApart(values);
  const text = (at) => (at < 0 ? EACH : number(values[at], digits));
  const hold = ({ target: { value: at } }) =>
    choose({ [`at.${name}`]: values[at], [`each.${name}`]: at < 0 ? 1 : null });
  const attributes = { "aria-label": `At ${name}`, onchange: hold };
  if (values.length > MOST_OPTIONS) {
    const output = h("output", {}, text(place));
    const oninput = ({ target }) => (output.textContent = text(target.value));
    const range = { type: "range", min: mustHold ? 0 : -1, max: values.length - 1, value: place };
    return field([`At ${name} = `, output], h("input", { ...range, oninput, ...attributes }));
  }
  const options = [...(mustHold ? [] : [-1]), ...values.keys()].map((at) => [at, text(at)]);
  return field(`At ${name}`, select(options, place, attributes));
}

/** `choose` takes the changes to the address. */
export function choiceControls({ y, x, second, heatMap, further, mostLines, offered }, choose) {
  const named = (names) => names.map((name) => [name, name || "none"]);
  const menu = (label, options, chosen, changes) => {
    const onchange = ({ target }) => choose(changes(target.value));
    return field(label, select(options, chosen, { "aria-label": label, onchange }));
  };
  const logSwitch = ({ name, log, mayBeLog }) =>
    checkbox(`log ${name}`, {
      checked: log,
      disabled: !mayBeLog,
      "aria-label": `log ${name}`,
      onchange: ({ target }) => choose({ [`log.${name}`]: Number(target.checked) }),
    });
  const hasScale = (axis) =>
    axis && !axis.hasWords && (axis !== second || heatMap || axis.values.length > mostLines);
  const kinds = [["lines", "lines"], ["heatmap", "heat map"]];
  const across = x ? named(offered.across) : [["", "point"], ...named(offered.across)];
  return [
    menu("Observable", named(offered.observables), y.name, (name) => ({ y: name, best: null })),
    menu("Against", across, x?.name, (name) => ({
      x: name,
      ...(name === second?.name && { by: x.name }),
    })),
    offered.seconds.length > 1 &&
      menu("Second axis", named(offered.seconds), second?.name ?? "", (by) => ({ by })),
    offered.mayBeMap && menu("Drawn as", kinds, kinds[Number(heatMap)][0], (kind) => ({ kind })),
    further.map((axis) => holdControl(axis, choose)),
    [x, second, y.name !== x?.name && y].filter(hasScale).map(logSwitch),
  ];
}
