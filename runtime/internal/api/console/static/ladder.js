import { h } from "./dom.js";
import { place } from "./parts.js";

/** @import {CallDetail, Child, Field, Step} from "./types.js" */

/**
 * Draws a call with its caller on the left, then the node, then whoever it speaks to. Each rung is a
 * disclosure, so the keyboard opens it as it does any other.
 * @param {CallDetail} call
 * @param {string} office
 */
export function ladder(call, office) {
  const rungs = call.steps.filter((s) => s.from);
  const partyOf = farEnds(rungs, office);
  const parties = [...new Set([rungs[0] ? partyOf(rungs[0]) : call.in_trunk, office, ...rungs.map(partyOf)])];
  const node = parties.indexOf(office);
  const time = (/** @type {Step} */ s) => h("time", {}, ((Date.parse(s.time) - Date.parse(call.seized)) / 1000).toFixed(3));

  /** @param {Step} s */
  function rung(s) {
    const far = parties.indexOf(partyOf(s));
    const rightwards = s.from === office ? far > node : far < node;
    return h("details", { class: s.outcome ?? s.kind },
      h("summary", { "aria-label": `${s.name} from ${s.from} to ${s.to}. ${s.detail}` }, time(s),
        h("span", { class: "rails" }, h("span", { class: `arrow ${rightwards ? "right" : "left"}`, style: `--from: ${Math.min(far, node)}; --span: ${Math.abs(far - node)}` }, s.name)),
        h("span", { class: "detail" }, s.detail)),
      h("div", { class: "decoded" }, tree(s.fields ?? []), s.octets && h("p", { class: "quiet" }, s.octets), !s.fields && "It has no fields."));
  }

  /** @param {Step} s */
  const aside = (s) => h("div", { class: `aside ${s.outcome ?? s.kind}` }, time(s),
    h("span", { class: "rails" }, h("span", { class: /^(rule|trigger) /.test(s.name) ? "mark rule" : "mark", title: s.name, style: `--from: ${node}` }, s.name)),
    h("span", { class: "detail" }, verdict(s), s.detail, " ", place(s, call.generation)));

  return h("div", { class: "scroll" }, h("div", { class: "ladder", style: `--parties: ${parties.length}` },
    h("div", { class: "parties" }, h("span", { class: "quiet" }, "seconds"), h("span", {}, parties.map((name) => h("b", {}, name)))),
    call.steps.map((s) => (s.from ? rung(s) : aside(s)))));
}

/** @param {{outcome?: string, line?: number}} step */
export const verdict = ({ outcome, line }) => (outcome === "failed" || (outcome === "missed" && !!line)) && h("b", {}, `${outcome}: `);

/**
 * Names the far end of a rung. A call that leaves on the group that it came in on has two rails for it.
 * @param {Step[]} rungs @param {string} office
 */
function farEnds(rungs, office) {
  const name = (/** @type {Step} */ s) => (s.from === office ? s.to : s.from) ?? "";
  const circuit = (/** @type {Step} */ s) => s.fields?.[0]?.parts?.find((f) => f.name === "circuit")?.value;
  const iam = rungs.find((s) => s.name === "IAM" && s.to === office);
  return (/** @type {Step} */ s) => (iam && name(s) === name(iam) && circuit(s) && circuit(s) !== circuit(iam) ? `${name(s)} (out)` : name(s));
}

/** @param {Field[]} fields @returns {Child} */
const tree = (fields) => fields.length > 0 && h("ul", {}, fields.map((f) => h("li", {}, h("span", { class: "quiet" }, f.name), " ", f.value, tree(f.parts ?? []))));
