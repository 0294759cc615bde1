// Requests to the service. Addresses are relative, so the page also works under a proxy's prefix.

import { parse } from "./json.js";

export class Refusal extends Error {
  constructor(message, status = 0, field = null) {
    super(message);
    Object.assign(this, { status, field });
  }
}

export async function request(path, { method = "GET", body, headers = {}, signal } = {}) {
  let reply;
  try {
    reply = await fetch(`v1/${path}`, {
      method,
      signal,
      headers: body ? { ...headers, "Content-Type": "application/json" } : headers,
      body: body && JSON.stringify(body),
    });
  } catch {
    throw new Refusal("The service does not answer.");
  }
  // Without a valid cookie the same address gives the sign-in form.
  if (reply.status === 401) location.reload();
  if (reply.ok) return reply.status === 204 ? null : parse(await reply.text());
  const problem = await reply.json().catch(() => ({}));
  const message = problem.detail ?? `The service answered with status ${reply.status}.`;
  throw new Refusal(message, reply.status, problem.field);
}

let knownModels = null;

/** The models by name, and what the observables mean. */
export async function catalogue() {
  if (!knownModels) {
    const { models, observables } = await request("models");
    knownModels = { models: new Map(models.map((model) => [model.name, model])), observables };
  }
  return knownModels;
}

/** Call `refresh` now and then while the tab is visible, until it returns false. */
export async function poll(refresh, { signal, problem, seconds = 2 }) {
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
    if (signal.aborted) return;
    if (document.hidden) continue;
    try {
      const goOn = await refresh();
      problem.textContent = "";
      if (goOn === false) return;
    } catch (error) {
      problem.textContent = error.message;
    }
  }
}
