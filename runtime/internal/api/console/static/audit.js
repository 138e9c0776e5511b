import { get, query } from "./api.js";
import { h } from "./dom.js";
import { heading, live, state, table } from "./parts.js";
import { date } from "./words.js";

/** @import {AuditEntry, Visit} from "./types.js" */

/** @param {Visit} visit */
export function audit(visit) {
  const ports = visit.path[0] === "ports";
  return [
    heading("Audit log", h("nav", { "aria-label": "Log" },
      h("a", { href: "#audit", "aria-current": !ports && "true" }, "Changes"), h("a", { href: "#audit/ports", "aria-current": ports && "true" }, "Ports' commands"))),
    h("section", {}, live(visit, async () => table(/** @type {AuditEntry[]} */ (await get(`/audit${query({ ports, limit: 200 })}`)), [
      ["Time", (e) => date(e.time)], ["Who", (e) => e.who], ["From", (e) => e.address], ["Action", (e) => e.action, "code"],
      ["Detail", (e) => e.detail, "wrap code"], ["Outcome", (e) => (e.refusal ? state(e.refusal, "warn") : "done"), "wrap"],
    ], { empty: "Nothing has been changed." }), { every: 10_000 })),
  ];
}
