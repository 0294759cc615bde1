// Several sweeps in one plot.

import { Choices } from "./address.js";
import { catalogue, request } from "./api.js";
import { card, fill, h, muted, problemBox, setTitle } from "./dom.js";
import { explorer } from "./explorer.js";
import { Feed } from "./feed.js";
import { labels, sweepName } from "./format.js";
import { Source } from "./plot-axes.js";
import { description, pointsDone, sweepBadge } from "./status.js";

export async function showComparison(root, signal, list) {
  const choices = new Choices();
  const ids = [...new Set(list.split(",").filter(Boolean))];
  const known = await catalogue();
  const sources = await Promise.all(
    ids.map(async (id) => {
      const read = (route) => request(`sweeps/${id}${route}`, { signal });
      const [sweep, view] = await Promise.all(["", "/view"].map(read));
      return new Source(new Feed(sweep, signal, { polls: true }), view, known.models.get(sweep.model));
    }),
  );
  const label = labels(known, ...sources.map(({ feed }) => feed.sweep));
  const facts = (feed) => h("p", { class: "facts" }, description(feed, labels(known, feed.sweep)));
  const caption = () =>
    sources.map(({ feed }) => {
      const line = facts(feed);
      line.prepend(h("strong", {}, sweepName(feed.sweep)));
      return line;
    });
  const plot = explorer(sources, { choices, label, signal, caption });
  const members = sources.map(({ feed }) => {
    const [element, trouble] = [h("div"), problemBox()];
    feed.on("trouble", (message) => (trouble.textContent = message));
    feed.on("reload", () => {
      const { sweep } = feed;
      const link = h("a", { class: "name", href: `#/sweeps/${sweep.id}` }, sweepName(sweep));
      const head = h("div", { class: "row title" }, link, sweepBadge(sweep), muted(pointsDone(sweep)));
      fill(element, head, facts(feed));
    });
    return [element, trouble];
  });
  await plot.update();
  setTitle("Comparison");
  const change = h("a", { class: "button", href: `#/?picked=${ids}` }, "Change the sweeps");
  const head = h("div", { class: "row spread" }, h("h1", {}, "Comparison"), change);
  fill(root, head, card(plot.parts), card(members));
}
