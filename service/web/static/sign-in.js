// Trades the token for a cookie that scripts cannot read, then loads the page that was asked for.

const form = document.querySelector("form");
const problem = form.querySelector("[role=alert]");

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  try {
    const reply = await fetch("v1/session", {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ token: form.elements.token.value.trim() }),
    });
    if (reply.ok) location.reload();
    else if (reply.status === 401) problem.textContent = "That is not the token.";
    else problem.textContent = (await reply.json()).detail;
  } catch {
    problem.textContent = "The service does not answer.";
  }
});
