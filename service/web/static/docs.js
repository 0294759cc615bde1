// The routes in Swagger UI. Its requests carry the page's session cookie.

import { quoteLongNumbers } from "./json.js";

const dark = matchMedia("(prefers-color-scheme: dark)");
const followSystem = () => document.documentElement.classList.toggle("dark-mode", dark.matches);
dark.addEventListener("change", followSystem);
followSystem();

// Swagger UI parses a reply to indent it, which rounds a long seed. Such a reply is shown as sent.
const responseBody = (Original, { React }) => (props) => {
  const { content } = props;
  const wouldRound = typeof content === "string" && quoteLongNumbers(content) !== content;
  return React.createElement(Original, wouldRound ? { ...props, contentType: "text/plain" } : props);
};

SwaggerUIBundle({
  url: "openapi.json",
  domNode: document.querySelector("main"),
  deepLinking: true,
  defaultModelsExpandDepth: 0,
  // By default it shows a badge from a public validator.
  validatorUrl: null,
  // The same goes for the largest seed in the schema.
  responseInterceptor(reply) {
    if (reply.url?.endsWith("/openapi.json")) reply.text = quoteLongNumbers(reply.text);
    return reply;
  },
  plugins: [() => ({ wrapComponents: { responseBody } })],
});
