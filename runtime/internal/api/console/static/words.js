// How figures, times and causes are written.

/** @param {number} n */
export const figure = (n) => n.toLocaleString("en-US", { maximumFractionDigits: n < 10 ? 2 : n < 100 ? 1 : 0 });

/** @param {number} n @param {string} noun */
export const count = (n, noun) => `${figure(n)} ${noun}${n === 1 ? "" : "s"}`;

/** @param {string|number} time */
export const clock = (time) => new Date(time).toLocaleTimeString("en-GB");

/** @param {string} time */
export const date = (time) => new Date(time).toLocaleString("sv-SE");

/** @param {string} from @param {string} [to] now, if it is left out */
export function span(from, to) {
  const seconds = Math.max(0, ((to ? Date.parse(to) : Date.now()) - Date.parse(from)) / 1000);
  const [days, hours, minutes] = [seconds / 86400, (seconds / 3600) % 24, (seconds / 60) % 60].map(Math.floor);
  if (days) return `${days} d ${hours} h`;
  if (hours) return `${hours} h ${minutes} min`;
  return minutes ? `${minutes} min ${Math.floor(seconds % 60)} s` : `${seconds.toFixed(to ? 1 : 0)} s`;
}

/** @param {{name: string, value?: string}[]} fields */
export const spell = (fields) => fields.map((f) => `${f.name} ${f.value}`).join("  ");

const causes = new Map([
  [1, "unallocated number"], [2, "no route to the network"], [3, "no route"], [16, "normal clearing"], [17, "user busy"],
  [18, "no user responding"], [19, "no answer"], [21, "call rejected"], [22, "number changed"], [25, "routing error"],
  [26, "misrouted to a ported number"], [27, "destination out of order"], [28, "invalid number format"], [31, "normal, unspecified"],
  [34, "no circuit"], [38, "network out of order"], [41, "temporary failure"], [42, "congestion"], [47, "resource unavailable"],
  [65, "bearer not implemented"], [102, "timer expired"], [111, "protocol error"], [127, "interworking"],
]);

/** @param {number} value */
export const cause = (value) => (causes.has(value) ? `${causes.get(value)} (${value})` : `cause ${value}`);
