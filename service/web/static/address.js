// A view's choices, kept after the "?" of its address so that a link or a reload repeats them.

const lastQuery = new Map();

/** The address of a view, with the choices that were last made there. */
export const addressOf = (path) => path + (lastQuery.get(path) ?? "");

export class Choices {
  #path;
  #query;

  constructor() {
    const [path, query] = location.hash.split(/\?(.*)/);
    [this.#path, this.#query] = [path || "#/", new URLSearchParams(query)];
    lastQuery.set(this.#path, query ? `?${query}` : "");
  }

  /** The text under this key, or null. */
  get(key) {
    return this.#query.get(key);
  }

  /** Set some keys, and drop those whose value is null. The browser's history does not grow. */
  set(changes) {
    for (const [key, value] of Object.entries(changes)) {
      if (value == null) this.#query.delete(key);
      else this.#query.set(key, value);
    }
    lastQuery.set(this.#path, this.#query.size ? `?${this.#query}` : "");
    history.replaceState(null, "", addressOf(this.#path));
  }

  /** The number of the page of a table, from 1. */
  get page() {
    return Math.min(Math.max(Math.round(this.get("page")) || 1, 1), 1e6);
  }
}
