// Elements are built, never parsed, so nothing that the node sends can become markup.

/** @import {Child} from "./types.js" */
/** @typedef {Record<string, string|number|boolean|undefined|((event: Event) => unknown)>} Attributes */

const handlers = /** @type {const} */ (["onclick", "onsubmit", "oninput", "onchange"]);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Attributes} attributes @param {...Child} children
 */
export const h = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

/** @param {keyof SVGElementTagNameMap} tag @param {Attributes} attributes @param {...Child} children */
export const svg = (tag, attributes = {}, ...children) => fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/**
 * @template {HTMLElement|SVGElement} E
 * @param {E} element @param {Attributes} attributes @param {Child} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") Object.assign(element, { [name]: value });
    else if (value !== false && value !== undefined) set(element, name, value === true ? "" : String(value));
  }
  element.append(...nodes(children));
  return element;
}

/** @param {HTMLElement|SVGElement} element @param {string} name @param {string} value */
function set(element, name, value) {
  if (name === "style") element.style.cssText = value; // the content policy forbids the attribute
  else element.setAttribute(name, value);
}

/** @param {Child} child @returns {Node[]} */
function nodes(child) {
  if (Array.isArray(child)) return child.flatMap(nodes);
  if (child === false || child === null || child === undefined || child === "") return [];
  return [child instanceof Node ? child : document.createTextNode(String(child))];
}

/**
 * Gives an element new content, and keeps what is unchanged: the focus, the selection and what is open.
 * @param {Element} parent @param {Child} content
 */
export function update(parent, content) {
  const fresh = nodes(content);
  const keyOf = (/** @type {Node} */ node) => (node instanceof HTMLElement ? node.dataset.key : undefined);
  const wanted = new Set(fresh.map(keyOf));
  for (const old of [...parent.childNodes]) if (keyOf(old) !== undefined && !wanted.has(keyOf(old))) old.remove();
  fresh.forEach((node, i) => {
    const old = parent.childNodes[i];
    if (old === node) return;
    if (!old || old.nodeName !== node.nodeName || keyOf(old) !== keyOf(node)) parent.insertBefore(node, old ?? null);
    else if (old instanceof HTMLElement || old instanceof SVGElement) patch(old, /** @type {typeof old} */ (node));
    else if (old.nodeValue !== node.nodeValue) old.nodeValue = node.nodeValue;
  });
  while (parent.childNodes.length > fresh.length) parent.lastChild?.remove();
}

/** @param {HTMLElement|SVGElement} old @param {HTMLElement|SVGElement} fresh */
function patch(old, fresh) {
  for (const name of old.getAttributeNames()) if (name !== "open" && !fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) set(old, name, value);
  for (const name of handlers) Object.assign(old, { [name]: fresh[name] });
  update(old, [...fresh.childNodes]);
}
