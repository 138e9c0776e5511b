import { get, post } from "./api.js";
import { h } from "./dom.js";
import { confirm, facts, form, heading, input, link, live, mayChange, section, state, table } from "./parts.js";
import { count, figure } from "./words.js";

/** @import {Circuit, Visit} from "./types.js" */

/** @param {Visit} visit */
export function circuits(visit) {
  const name = visit.path[0] ?? "";
  const path = `/trunks/${encodeURIComponent(name)}`;
  return [
    heading(`Trunk group ${name}`, link(`calls?trunk=${encodeURIComponent(name)}`, "Its calls")),
    mayChange(visit) && h("section", {}, form((value, what) => maintain(path, what, value("cics")),
      input("Circuits", "cics", { placeholder: "1..24, 30  or  all", size: 24, required: true }),
      h("button", { value: "block" }, "Block"), h("button", { value: "unblock" }, "Unblock"), h("button", { value: "reset", class: "danger" }, "Reset"),
      h("p", { class: "quiet whole" }, "A block lets calls finish, and lasts through reloads and restarts. A reset ends calls."))),
    live(visit, async () => {
      const all = /** @type {Circuit[]} */ (await get(`${path}/circuits`));
      const shown = runsOf(all);
      return [
        h("section", { class: "figures" }, facts([
          ["Circuits", figure(all.length)], ["Busy", figure(all.filter((c) => c.state !== "idle").length)], ["Blocked", figure(all.filter((c) => c.blocked_by).length)],
        ])),
        section("Circuits", table(shown.slice(0, 1000), [
          ["CIC", (r) => (r.last > r.cic ? `${r.cic}..${r.last}` : r.cic)],
          ["State", (r) => state(r.state, r.call ? "good" : r.state === "idle" ? "idle" : "warn")],
          ["Blocked by", (r) => r.blocked_by && state(r.blocked_by.join(", "), "warn")],
          ["Call", (r) => r.call && link(`calls/${r.call}`, r.call)],
        ], { empty: "It has none.", key: (r) => r.cic }), shown.length > 1000 && h("p", { class: "quiet" }, h("code", {}, "cordboard circuits"), " lists the rest.")),
      ];
    }),
  ];
}

/** @param {string} path @param {string} what @param {string} cics */
async function maintain(path, what, cics) {
  const chosen = /** @type {Circuit[]} */ (await get(`${path}/circuits?cics=${encodeURIComponent(cics)}`));
  const these = count(chosen.length, "circuit");
  const busy = chosen.filter((c) => c.call).length;
  if (what === "reset" && !(await confirm(`Reset ${these}? ${busy ? `That ends the calls on ${busy} of them.` : "None has a call."}`, "Reset"))) return;
  if (what === "block" && chosen.length > 24 && !(await confirm(`Block ${these}? They will take no new calls.`, "Block"))) return;
  await post(`${path}/${what}`, { cics, force: what === "reset" && busy > 0 });
  return `${these} ${what === "reset" ? what : `${what}ed`}.`;
}

/** Joins neighbours that are alike. @param {Circuit[]} all */
function runsOf(all) {
  /** @type {(Circuit & {last: number})[]} */
  const runs = [];
  for (const c of all) {
    const run = runs.at(-1);
    if (run && run.last === c.cic - 1 && run.state === c.state && run.call === c.call && String(run.blocked_by) === String(c.blocked_by)) run.last++;
    else runs.push({ ...c, last: c.cic });
  }
  return runs;
}
