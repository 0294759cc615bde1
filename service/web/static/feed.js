// A live copy of one sweep and one of its observables: loaded once, then kept current by events.

import { request } from "./api.js";
import { hasEnded } from "./status.js";

const RETRY_MS = 3000;

/** Dispatches "sweep", "point" (with the point), "reload" and "trouble" (with a message). */
export class Feed extends EventTarget {
  /** By point index: {value, stderr, bound, state}, or a gap while there is no estimate. */
  estimates = [];
  #stream = null;
  #loading = null;

  constructor(sweep, observable, signal) {
    super();
    Object.assign(this, { sweep, observable, signal });
    signal.addEventListener("abort", () => this.#stop());
    // A browser allows few connections to one host, so hidden tabs give theirs up.
    const follow = () => (document.hidden ? this.#stop() : this.reload());
    document.addEventListener("visibilitychange", follow, { signal });
  }

  on(kind, listener) {
    this.addEventListener(kind, (event) => listener(event.detail));
  }

  async reload(observable = this.observable) {
    this.#stop();
    if (this.signal.aborted) return;
    this.#loading = new AbortController();
    const { signal } = this.#loading;
    const path = `sweeps/${this.sweep.id}`;
    try {
      // The sweep is read first: if it had ended by then, the series is final.
      const sweep = await request(path, { signal });
      const series = await request(`${path}/series?observable=${observable}`, { signal });
      Object.assign(this, { sweep, observable, estimates: new Array(sweep.progress.points) });
      series.index.forEach((index, at) => {
        const { value, stderr, bound, state } = series;
        this.estimates[index] = {
          value: value[at], stderr: stderr[at], bound: bound[at], state: state[at],
        };
      });
      this.#announce("trouble", "");
      this.#announce("sweep");
      this.#announce("reload");
      if (!hasEnded(sweep)) this.#listen(`v1/${path}/events?after=${series.revision}`, signal);
    } catch (error) {
      if (signal.aborted) return;
      this.#announce("trouble", error.message);
      if (error.status !== 404) this.#retry(signal, observable);
    }
  }

  #listen(url, signal) {
    const stream = (this.#stream = new EventSource(url));
    stream.addEventListener("point", (event) => {
      const point = JSON.parse(event.data);
      const found = point.estimates[this.observable];
      this.estimates[point.index] = found && { ...found, state: point.state };
      this.#announce("point", point);
    });
    stream.addEventListener("sweep", (event) => {
      Object.assign(this.sweep, JSON.parse(event.data));
      this.#announce("sweep");
      if (hasEnded(this.sweep)) this.reload();
    });
    stream.addEventListener("error", () => {
      stream.close();
      this.#announce("trouble", "The connection was lost. Trying again…");
      this.#retry(signal, this.observable);
    });
  }

  #retry(signal, observable) {
    setTimeout(() => signal.aborted || this.reload(observable), RETRY_MS);
  }

  #stop() {
    this.#loading?.abort();
    this.#stream?.close();
  }

  #announce(kind, detail) {
    this.dispatchEvent(new CustomEvent(kind, { detail }));
  }
}

/** `draw`, called soon but never so often that it takes over a fifth of the time. */
export function paced(draw) {
  let [waiting, earliest] = [false, 0];
  return () => {
    if (waiting) return;
    waiting = true;
    setTimeout(() => {
      const start = performance.now();
      waiting = false;
      draw();
      earliest = performance.now() + Math.max(250, 4 * (performance.now() - start));
    }, earliest - performance.now());
  };
}
