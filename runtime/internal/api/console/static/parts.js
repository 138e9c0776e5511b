// What the pages are made of.

import { Refusal, download, query } from "./api.js";
import { h, update } from "./dom.js";

/** @import {Child, Visit} from "./types.js" */
/** @import {Attributes} from "./dom.js" */

/** @param {string} id */
const byID = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {number} ms */
export const pause = (ms) => new Promise((resume) => setTimeout(resume, ms));

/**
 * Keeps a part of the page fresh while it is in view. The event "changed" refreshes it at once.
 * @param {Visit} visit @param {() => Promise<Child>} render
 * @param {{every?: number, still?: (element: HTMLElement) => boolean}} options every is 0 for a part that is asked for once
 */
export function live({ signal }, render, { every = 2000, still } = {}) {
  const element = h("div", {}, h("p", { class: "quiet" }, "Loading…"));
  let latest = 0;
  async function refresh() {
    const turn = ++latest;
    let content;
    try {
      content = await render();
      byID("offline").hidden = true;
    } catch (error) {
      if (error instanceof Refusal && error.status === 0 && every > 0) {
        Object.assign(byID("offline"), { hidden: signal.aborted, textContent: "The node does not answer. What you see is out of date." });
        return;
      }
      content = trouble(error);
    }
    if (turn === latest && !signal.aborted) update(element, content);
  }
  addEventListener("changed", refresh, { signal });
  (async () => {
    for (await refresh(); every > 0 && (await pause(every), !signal.aborted); ) if (!document.hidden && !still?.(element)) await refresh();
  })();
  return element;
}

export const changed = () => dispatchEvent(new Event("changed"));

/** @param {unknown} error */
export function trouble(error) {
  const faults = (error instanceof Refusal && error.problem.diagnostics) || [];
  return h("div", { class: "banner bad", role: "alert" }, error instanceof Error ? error.message : String(error), faults.map((d) =>
    h("pre", {}, `${d.file}:${d.line}:${d.column}: ${d.message}`, d.suggestion && `; did you mean "${d.suggestion}"?`, d.source && `\n    ${d.source}`)));
}

let noticeTimer = 0;

/** Says for a while what came of an action. @param {string} text */
export function notify(text, isBad = false) {
  Object.assign(byID("notice"), { textContent: text, className: isBad ? "bad" : "" });
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (byID("notice").textContent = ""), isBad ? 10_000 : 4000);
}

/** @param {Child} label @param {() => unknown} act may return what to say @param {Attributes} attributes */
export const button = (label, act, attributes = {}) => h("button", {
  type: "button", ...attributes,
  async onclick() {
    try {
      const outcome = await act();
      if (typeof outcome === "string") notify(outcome);
    } catch (error) {
      notify(error instanceof Error ? error.message : String(error), true);
    }
    changed();
  },
}, label);

/**
 * A form shows its own refusal, and puts the cursor in the field at fault.
 * @param {(value: (name: string) => string, pressed: string) => unknown} act may return what to say @param {...Child} children
 */
export function form(act, ...children) {
  const refusal = h("div", { class: "whole" });
  const element = h("form", { autocomplete: "off" }, children, refusal);
  element.onsubmit = async (event) => {
    event.preventDefault();
    refusal.replaceChildren();
    for (const input of element.elements) input.removeAttribute("aria-invalid");
    try {
      const values = new FormData(element);
      const outcome = await act((name) => String(values.get(name) ?? "").trim(), event.submitter?.getAttribute("value") ?? "");
      if (typeof outcome === "string") notify(outcome);
      changed();
    } catch (error) {
      refusal.append(trouble(error));
      const input = error instanceof Refusal && element.elements.namedItem(error.problem.field ?? "");
      if (input instanceof HTMLElement) {
        input.setAttribute("aria-invalid", "true");
        input.focus();
      }
    }
  };
  return element;
}

/** @param {string} label @param {string} name @param {Attributes} attributes */
export const input = (label, name, attributes = {}) => h("label", {}, label, h("input", { name, size: 14, spellcheck: "false", ...attributes }));

/** @param {string} label @param {string} name @param {string[]} values @param {Attributes} attributes */
export const choice = (label, name, values, attributes = {}) =>
  h("label", {}, label, h("select", { name, ...attributes }, values.map((value) => h("option", { value }, value.replace("_", " ")))));

/** Asks before something that calls would feel. Enter alone says no. @param {string} question @param {string} yes */
export function confirm(question, yes) {
  const dialog = h("dialog", { "aria-label": question }, h("form", { method: "dialog" },
    h("p", { class: "whole" }, question), h("button", { autofocus: true }, "Cancel"), h("button", { value: "yes", class: "danger" }, yes)));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((/** @type {(agreed: boolean) => void} */ settle) => {
    dialog.onclose = () => {
      dialog.remove();
      settle(dialog.returnValue === "yes");
    };
  });
}

/**
 * @template Row
 * @param {Row[]} rows
 * @param {[heading: string, cell: (row: Row) => Child, style?: string][]} columns
 * @param {{empty: string, key?: (row: Row) => string|number}} options
 */
export const table = (rows, columns, { empty, key }) => rows.length === 0 ? h("p", { class: "quiet" }, empty) : h("div", { class: "scroll" }, h("table", {},
  h("thead", {}, h("tr", {}, columns.map(([heading, , style]) => h("th", { scope: "col", class: style }, heading)))),
  h("tbody", {}, rows.map((row) => h("tr", { "data-key": key?.(row) }, columns.map(([, cell, style]) => h("td", { class: style }, cell(row))))))));

/** @param {Child} title @param {...Child} children */
export const section = (title, ...children) => h("section", {}, h("h2", {}, title), children);

/** @param {string} title @param {...Child} beside */
export const heading = (title, ...beside) => h("div", { class: "heading" }, h("h1", {}, title), beside);

/** @param {[name: string, value: Child][]} pairs those without a value are left out */
export const facts = (pairs) => h("dl", {}, pairs.map(([name, value]) => (value || value === 0) && h("div", {}, h("dt", {}, name), h("dd", {}, value))));

/** A state is always told in words as well as colour. @param {string} text @param {"good"|"warn"|"bad"|"idle"} tone */
export const state = (text, tone) => h("span", { class: `state ${tone}` }, text);

/** @param {string} target @param {...Child} children */
export const link = (target, ...children) => h("a", { href: `#${target}` }, children);

/** Links to a line of the policy. @param {{file?: string, line?: number}} at @param {number} [generation] */
export const place = ({ file, line }, generation) => !!line && link(`policy/source${query({ file, line, generation })}`, `${file}:${line}`);

/** @param {Visit} visit */
export const mayChange = ({ session }) => session.role === "administrator";

/** @param {Visit} visit @param {string} path of a call or a trace */
export const downloads = (visit, path) => (mayChange(visit) || !visit.session.masked) && [
  button("Download pcap", () => download(`${path}/pcap`)), button("Download as a test", () => download(`${path}/test`)),
];
