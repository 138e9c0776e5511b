import { get, post, query } from "./api.js";
import { h, update } from "./dom.js";
import { button, changed, confirm, form, heading, link, live, mayChange, place, section, state, table } from "./parts.js";
import { count, date, figure, spell } from "./words.js";

/** @import {Activation, Comparison, Diff, Excerpt, Generation, Outline, Visit} from "./types.js" */

/** @param {Visit} visit */
export const policy = (visit) => (visit.path[0] === "source" ? source(visit) : visit.path[0] === "diff" ? comparison(visit) : outline(visit));

/** @param {Visit} visit */
function outline(visit) {
  const most = 200;
  const find = h("input", { type: "search", "aria-label": "Find a rule or table", placeholder: "Find a rule or table", oninput: changed });
  const found = (/** @type {{name: string}} */ { name }) => name.toLowerCase().includes(find.value.trim().toLowerCase());
  return [
    heading("Policy", find),
    live(visit, async () => {
      const o = /** @type {Outline} */ (await get("/policy"));
      const rules = o.rules.filter(found);
      return [
        h("p", { class: "quiet files" }, `Hits count from when generation ${o.generation} was loaded. Its files: `, o.files.map((file) => link(`policy/source${query({ file })}`, file))),
        h("div", { class: "columns" },
          section("Rules and triggers", table(rules.slice(0, most), [
            ["Hits", (r) => figure(r.hits), "number"], ["Name", (r) => [r.name, h("div", { class: "quiet" }, `at ${r.point}: ${r.actions}`)], "wrap"], ["Where", (r) => place(r)],
          ], { empty: "None." }), rules.length > most && h("p", { class: "quiet" }, `These are ${most} of ${figure(rules.length)}. Find others by name.`)),
          section("Tables", table(o.tables.filter(found), [
            ["Hits", (t) => figure(t.hits), "number"], ["Name", (t) => t.name], ["Rows hit", (t) => `${figure(t.rows_reached)} of ${figure(t.rows)}`, "number"], ["Where", (t) => place(t)],
          ], { empty: "None." }))),
      ];
    }, { every: 5000 }),
    section("Generations", live(visit, async () => generations(visit, await get("/policy/generations")), { every: 5000 }), mayChange(visit) && reloading()),
  ];
}

/** @param {Activation} a */
const activated = (a) => `Generation ${a.generation} ${a.changed ? "is now active" : "was active already"}.`;

/** @param {number} generation */
const rollBack = (generation) => button("Roll back", async () =>
  (await confirm(`Have new calls begin under generation ${generation}? Calls in progress keep theirs.`, "Roll back")) &&
  activated(await post(`/policy/rollback?generation=${generation}`)), { "aria-label": `Roll back to generation ${generation}` });

/** @param {Visit} visit @param {Generation[]} all */
function generations(visit, all) {
  const active = all.find((g) => g.active)?.generation;
  const before = (/** @type {Generation} */ g) => all[all.indexOf(g) - 1]?.generation;
  return table(all.toReversed(), [
    ["Generation", (g) => [g.generation, " ", g.active && state("active", "good")]], ["Loaded", (g) => date(g.time)], ["Hash", (g) => g.hash.slice(0, 12), "code"],
    ["From", (g) => g.origin, "wrap"],
    ["Differences", (g) => h("span", { class: "files" },
      before(g) && link(`policy/diff?from=${before(g)}&to=${g.generation}`, `from ${before(g)}`),
      !g.active && link(`policy/diff?from=${active}&to=${g.generation}`, "from the active one"))],
    ["", (g) => !g.active && mayChange(visit) && rollBack(g.generation), "number"],
  ], { empty: "None.", key: (g) => g.generation });
}

function reloading() {
  const preview = h("div", { "aria-live": "polite" });
  return [form(async (_, what) => {
    update(preview, []);
    if (what === "preview") return update(preview, effects(await post("/policy/dry-run")));
    return (await confirm("Load the node's policy folder as it is now?", "Reload")) && activated(await post("/policy/reload"));
  }, h("button", { value: "preview" }, "Preview a reload"), h("button", { value: "reload" }, "Reload")), preview];
}

/** @param {Diff} d */
const effects = (d) => [
  h("p", {}, `${count(d.changes, "change")} in the source; ${figure(d.changed)} of ${count(d.tried, "call")} tried come out differently.`),
  d.groups.length > 0 && table(d.groups, [
    ["Because of", (g) => g.cause], ["Calls", (g) => figure(g.calls), "number"], ["Was", (g) => g.old.summary, "wrap"],
    ["Becomes", (g) => (g.new.summary === g.old.summary ? "the same way, with other parameters" : g.new.summary), "wrap"],
    ["For example", (g) => `${g.example.trunk}: ${spell(g.example.fields ?? [])}`, "wrap code"],
  ], { empty: "" }),
  d.unseen.length > 0 && h("details", {}, h("summary", {}, "What this cannot see"), h("ul", {}, d.unseen.map((text) => h("li", {}, text)))),
];

/** @param {Visit} visit */
function comparison(visit) {
  const [from, to] = [visit.query.get("from"), visit.query.get("to")];
  const tone = (/** @type {string} */ line) => ({ "+": "added", "-": "removed", "@": "quiet" })[line[0]];
  return [
    heading(`From generation ${from} to ${to}`, link("policy", "All generations")),
    live(visit, async () => {
      const c = /** @type {Comparison} */ (await get(`/policy/diff${query({ from, to })}`, 600_000));
      return [
        section("For calls", effects(c.calls)),
        c.files.map((f) => section(f.file, h("pre", { class: "diff scroll" }, f.diff.trimEnd().split("\n").map((line) => h("div", { class: tone(line) }, line))),
          f.cut && h("p", { class: "quiet" }, "It goes on."))),
      ];
    }, { every: 0 }),
  ];
}

/** @param {Visit} visit */
function source(visit) {
  const lines = 500;
  const [file, generation, wanted] = [visit.query.get("file"), visit.query.get("generation"), Number(visit.query.get("line")) || 0];
  const from = 1 + lines * Math.floor(Math.max(0, wanted - 1) / lines);
  let shown = false;
  return [
    heading(generation ? `${file}, in generation ${generation}` : (file ?? ""), link("policy", "The whole policy")),
    live(visit, async () => {
      const e = /** @type {Excerpt} */ (await get(`/policy/source${query({ file, generation, from, lines })}`));
      const page = (/** @type {number} */ line, /** @type {string} */ label) => line > 0 && line <= e.length && link(`policy/source${query({ file, generation, line })}`, label);
      if (!shown) setTimeout(() => document.querySelector(".wanted")?.scrollIntoView({ block: "center" }));
      shown = true;
      return h("section", { class: "source" }, table(e.lines, [
        ["Hits", (l) => l.hits !== undefined && h("b", { class: l.hits === 0 && "quiet" }, figure(l.hits)), "number"], ["Line", (l) => l.line, "number quiet"],
        ["", (l) => h("span", { class: l.line === wanted ? "wanted" : l.text.trimStart().startsWith("#") && "quiet" }, l.text), "text"],
      ], { empty: "The file has no such line." }), h("p", { class: "files" }, page(from - lines, "Earlier lines"), page(from + lines, "Later lines")));
    }, { every: 5000 }),
  ];
}
