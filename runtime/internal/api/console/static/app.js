// The console's frame: signing in, and which page is shown.

import { Refusal, get, token } from "./api.js";
import { audit } from "./audit.js";
import { calls } from "./calls.js";
import { circuits } from "./circuits.js";
import { h, update } from "./dom.js";
import { overview } from "./overview.js";
import { button, form, heading, input, pause, trouble } from "./parts.js";
import { policy } from "./policy.js";
import { position } from "./position.js";
import { trace } from "./trace.js";

/** @import {Child, Session, Visit} from "./types.js" */

const reads = (/** @type {Session} */ s) => s.role !== "operator";

/** @type {{name: string, title?: string, show: (visit: Visit) => Child, allows: (session: Session) => boolean}[]} */
const pages = [
  { name: "overview", title: "Overview", show: overview, allows: reads },
  { name: "calls", title: "Calls", show: calls, allows: reads },
  { name: "policy", title: "Policy", show: policy, allows: reads },
  { name: "trace", title: "Trace", show: trace, allows: reads },
  { name: "position", title: "Position", show: position, allows: (s) => s.role !== "read-only" },
  { name: "audit", title: "Audit", show: audit, allows: (s) => s.role === "administrator" },
  { name: "trunks", show: circuits, allows: reads },
];

const header = /** @type {HTMLElement} */ (document.querySelector("header"));
const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const brand = () => h("strong", {}, h("img", { src: "console/icon.svg", alt: "" }), "cordboard");
let leaving = new AbortController();

function leave() {
  leaving.abort();
  leaving = new AbortController();
  document.querySelector("dialog")?.close();
  return leaving.signal;
}

async function route() {
  const signal = leave();
  const [target, parameters] = location.hash.slice(1).split("?");
  const query = new URLSearchParams(parameters);
  if (query.has("token")) {
    token.set(query.get("token") ?? "");
    history.replaceState(null, "", `#${target}`);
  }
  if (!token.get()) return signIn();
  try {
    const session = /** @type {Session} */ (await get("/session"));
    if (!signal.aborted) show({ path: target.split("/").map(decodeURIComponent), query, session, signal });
  } catch (error) {
    if (signal.aborted) return;
    main.replaceChildren(trouble(error));
    await pause(2000);
    if (error instanceof Refusal && !signal.aborted) route();
  }
}

/** @param {Visit} visit */
function show(visit) {
  const { session, path } = visit;
  const allowed = pages.filter((p) => p.allows(session));
  const page = allowed.find((p) => p.name === path[0]) ?? allowed[0];
  document.title = `${page.title ?? path[1]} · ${session.office}`;
  update(header, [
    brand(), h("span", { class: "office" }, session.office),
    h("nav", { "aria-label": "Pages" }, allowed.filter((p) => p.title).map((p, i) =>
      h("a", { href: `#${p.name}`, "aria-current": p === page && "page", "aria-keyshortcuts": i + 1 }, p.title, h("kbd", { "aria-hidden": "true" }, i + 1)))),
    h("span", { class: "quiet" }, `${session.name}, ${session.role}`, session.masked && "; numbers are masked"),
    button("Sign out", () => signIn(), { class: "plain" }),
  ]);
  main.replaceChildren();
  update(main, page.show({ ...visit, path: page.name === path[0] ? path.slice(1) : [] }));
  main.focus({ preventScroll: true });
  scrollTo(0, 0);
}

/** @param {string} [why] */
function signIn(why) {
  leave();
  token.set("");
  update(header, brand());
  main.replaceChildren(h("section", { class: "narrow" }, heading("Sign in"), why && trouble(why),
    h("p", {}, "Paste a token, or open the link that ", h("code", {}, "cordboard console"), " prints."),
    form((value) => { token.set(value("token")); route(); }, input("Token", "token", { type: "password", autocomplete: "off", size: 30, required: true }), h("button", { class: "main" }, "Sign in"))));
  main.querySelector("input")?.focus();
}

addEventListener("hashchange", route);
addEventListener("unauthorized", () => token.get() && signIn("The node does not know that token."));
addEventListener("keydown", (event) => {
  const typing = event.target instanceof Element && event.target.closest("input, select, dialog");
  if (typing && event.key === "Escape") main.focus({ preventScroll: true });
  if (typing || event.ctrlKey || event.altKey || event.metaKey || !/^[\w/]$/.test(event.key)) return;
  const target = event.key === "/" ? main.querySelector("input") : document.querySelector(`[aria-keyshortcuts="${event.key.toLowerCase()}"]`);
  if (!(target instanceof HTMLElement)) return;
  event.preventDefault();
  target.focus();
  if (!target.matches("input, select")) target.click();
});
route();
