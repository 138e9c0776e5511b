import { h, svg } from "./dom.js";
import { clock, figure } from "./words.js";

/** @import {History, Point} from "./types.js" */
/** @typedef {{name: string, value: (point: Point) => number|undefined, total: string}} Series undefined leaves a gap */

const [width, height, left, right, top, bottom] = [600, 150, 46, 594, 8, 128];

/** The next of 1, 2, 4, 6, 8 and 10 times a power of ten. @param {number} most */
function roundUp(most) {
  const unit = 10 ** Math.floor(Math.log10(most || 1));
  return unit * ([1, 2, 4, 6, 8].find((n) => n * unit >= most) ?? 10);
}

/**
 * Draws the last seconds of a history as lines, or as stacked bars. The legend gives each series in figures.
 * @param {History} history
 * @param {{title: string, unit: string, seconds: number, series: Series[], stacked?: boolean, least?: number, empty?: string}} options
 */
export function plot({ points, step }, { title, unit, seconds, series, stacked, least = 0, empty }) {
  const last = points.at(-1);
  const end = last ? Date.parse(last.time) + step * 1000 : Date.now();
  const start = end - (seconds + step) * 1000;
  const values = series.map((s) => points.map(s.value));
  const below = (/** @type {number} */ s, /** @type {number} */ i) => values.slice(0, s).reduce((sum, v) => sum + (v[i] ?? 0), 0);
  const heights = stacked ? points.map((_, i) => below(series.length, i)) : values.flat().map((v) => v ?? 0);
  const most = roundUp(Math.max(least, ...heights));
  const x = (/** @type {number} */ time) => left + ((time - start) / (end - start)) * (right - left);
  const y = (/** @type {number} */ value) => bottom - (value / most) * (bottom - top);
  const slot = x(start + step * 1000) - left;
  const xs = points.map((p) => x(Date.parse(p.time)));
  const isEmpty = values.flat().every((v) => v === undefined);

  const shape = (/** @type {(number|undefined)[]} */ line, /** @type {number} */ s) => line.map((v, i) => {
    if (v === undefined) return "";
    if (stacked) return `M${xs[i] + 0.5} ${y(below(s, i))}V${y(below(s, i) + v)}h${slot - 1}V${y(below(s, i))}z`;
    return `${line[i - 1] === undefined ? "M" : "L"}${xs[i] + slot / 2} ${y(v)}h0`;
  }).join("");
  const reading = (/** @type {number} */ i) => [clock(points[i].time), ...series.flatMap((s, n) => values[n][i] === undefined ? [] : `${s.name}: ${figure(values[n][i])}`)];

  return h("figure", {},
    h("figcaption", {}, h("h2", {}, title), h("span", { class: "quiet" }, unit)),
    svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `${title}. ${series.map((s) => `${s.name}: ${s.total}`).join("; ")}` },
      [0, most / 2, most].map((v) => [
        svg("path", { class: "grid", d: `M${left} ${y(v)}H${right}` }),
        !isEmpty && svg("text", { x: left - 8, y: y(v) + 4, "text-anchor": "end" }, figure(v)),
      ]),
      /** @type {const} */ ([[start, "start"], [(start + end) / 2, "middle"], [end, "end"]]).map(([time, anchor]) =>
        svg("text", { x: x(time), y: height - 4, "text-anchor": anchor }, clock(time))),
      isEmpty && svg("text", { x: (left + right) / 2, y: y(most * 0.7), "text-anchor": "middle" }, empty),
      values.map((line, s) => svg("path", { class: `${stacked ? "bars" : "line"} series${s}`, d: shape(line, s) })),
      xs.map((at, i) => svg("rect", { class: "reading", x: at, y: top, width: slot, height: bottom - top }, svg("title", {}, reading(i).join("\n"))))),
    h("ul", { class: "legend" }, !isEmpty && series.map((s, i) => h("li", { class: `series${i}` }, s.name, ": ", h("b", {}, s.total)))));
}
