// A live copy of one sweep and some of its observables: loaded once, then kept current by events.

import { request } from "./api.js";
import { parse } from "./json.js";
import { hasEnded } from "./status.js";

const RETRY_MS = 3000;
const FIRST_EVENT_MS = 10_000;

function byPoint(series, points) {
  const estimates = new Array(points);
  const { value, stderr, bound, state } = series;
  const row = (columns, at) =>
    Object.fromEntries(Object.entries(columns ?? {}).map(([name, values]) => [name, values[at]]));
  series.index.forEach((index, at) => {
    estimates[index] = {
      value: value[at], stderr: stderr[at], bound: bound[at], state: state[at],
      ran: row(series.ran, at), derived: row(series.derived, at),
      sameAs: series.same_as?.[at],
    };
  });
  return estimates;
}

/** Dispatches "sweep", "point" (with the point), "reload" and "trouble" (with a message). */
export class Feed extends EventTarget {
  /** By observable and point index: {value, stderr, bound, state, ran, derived, sameAs}, or a gap. */
  series = new Map();
  #wanted = [];
  #stream = null;
  #loading = null;
  #following = null;

  /** A browser allows few connections to one host, so feeds that share a view set `polls`. */
  constructor(sweep, signal, { polls = false } = {}) {
    super();
    Object.assign(this, { sweep, signal, polls });
    signal.addEventListener("abort", () => this.#stop());
    // For the same reason, hidden tabs give theirs up.
    const follow = () => (document.hidden ? this.#stop() : this.reload());
    document.addEventListener("visibilitychange", follow, { signal });
  }

  on(kind, listener) {
    this.addEventListener(kind, (event) => listener(event.detail));
  }

  /** Follow those of these names that the sweep measures. */
  async follow(names) {
    const wanted = this.sweep.observables.filter((name) => names.includes(name));
    if (!this.#following || `${wanted}` !== `${this.#wanted}`) {
      this.#wanted = wanted;
      this.#following = this.reload();
    }
    await this.#following;
  }

  async reload({ onlyIfChanged = false } = {}) {
    this.#stop();
    if (this.signal.aborted) return;
    this.#loading = new AbortController();
    const { signal } = this.#loading;
    const [path, names] = [`sweeps/${this.sweep.id}`, this.#wanted];
    try {
      // The sweep is read first: if it had ended by then, the series are final.
      // The axes of a search grow, and are short.
      const sweep = await request(`${path}?brief=${!this.sweep.search}`, { signal });
      if (onlyIfChanged && sweep.revision === this.sweep.revision) return this.#poll(signal);
      const read = (name) =>
        request(`${path}/series?observable=${encodeURIComponent(name)}`, { signal });
      const replies = await Promise.all(names.map(read));
      const { points } = sweep.progress;
      // Nothing else of a spec can change.
      const [{ name, priority }, { stop }] = [sweep, sweep.spec ?? sweep.outline];
      this.sweep = { ...this.sweep, ...sweep, spec: { ...this.sweep.spec, name, priority, stop } };
      this.series = new Map(names.map((name, at) => [name, byPoint(replies[at], points)]));
      this.#announce("trouble", "");
      this.#announce("sweep");
      this.#announce("reload");
      if (hasEnded(sweep)) return;
      const revision = Math.min(...replies.map((series) => series.revision));
      if (this.polls) this.#poll(signal);
      else this.#listen(`v1/${path}/events?after=${revision}`, signal);
    } catch (error) {
      if (signal.aborted) return;
      this.#announce("trouble", error.message);
      if (error.status !== 404) this.#retry(signal);
    }
  }

  #listen(url, signal) {
    const stream = (this.#stream = new EventSource(url));
    // A stream opens at once, unless a proxy holds it back until its end.
    setTimeout(() => {
      if (signal.aborted || stream.readyState !== EventSource.CONNECTING) return;
      this.polls = true;
      this.reload();
    }, FIRST_EVENT_MS);
    stream.addEventListener("point", (event) => {
      const point = parse(event.data);
      const { state, ran, derived, same_as: sameAs } = point;
      for (const [name, estimates] of this.series) {
        const found = point.estimates[name];
        estimates[point.index] = found && { ...found, state, ran, derived, sameAs };
      }
      this.#announce("point", point);
    });
    stream.addEventListener("sweep", (event) => {
      const status = parse(event.data);
      // An event does not say where a search has put its new points.
      if (status.progress.points !== this.sweep.progress.points) return this.reload();
      Object.assign(this.sweep, status);
      this.#announce("sweep");
      if (hasEnded(this.sweep)) this.reload();
    });
    stream.addEventListener("error", () => {
      stream.close();
      this.#announce("trouble", "The connection was lost. Trying again…");
      this.#retry(signal);
    });
  }

  #poll(signal) {
    this.#retry(signal, { onlyIfChanged: true });
  }

  #retry(signal, options) {
    setTimeout(() => signal.aborted || this.reload(options), RETRY_MS);
  }

  #stop() {
    this.#loading?.abort();
    this.#stream?.close();
  }

  #announce(kind, detail) {
    this.dispatchEvent(new CustomEvent(kind, { detail }));
  }
}

/** `work`, called soon but never so often that it takes over a fifth of the time. */
export function paced(work, leastPauseMs = 250) {
  let [wanted, busy] = [false, false];
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  return async () => {
    wanted = true;
    if (busy) return;
    busy = true;
    try {
      // Events come in bursts, whose rest should be in before the work starts.
      await pause(0);
      while (wanted) {
        const start = performance.now();
        wanted = false;
        await work();
        await pause(Math.max(leastPauseMs, 4 * (performance.now() - start)));
      }
    } finally {
      busy = false;
    }
  };
}
