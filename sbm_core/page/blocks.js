"use strict";
// The hierarchy, the sums of edges, and the addresses of views.
// Users' text reaches the document only as textContent, and Plotly only through `plain`.
const $ = (id) => document.getElementById(id);
const data = JSON.parse($("data").textContent);

const number = (x) => x.toLocaleString("en", Number.isInteger(x) ? {} : { maximumSignificantDigits: 3 });
const counted = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;
const largest = (values) => values.reduce((most, x) => Math.max(most, x), 0);

function element(tag, content, properties = {}) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...[content].flat());
  return made;
}

function* rowsOf(table) {
  const titles = Object.keys(table);
  for (const k of table[titles[0]].keys()) yield Object.fromEntries(titles.map((title) => [title, table[title][k]]));
}

function degreesIn(layer) {
  const degrees = new Int32Array(data.names.length);
  layer.degrees.node.forEach((node, k) => (degrees[node] = layer.degrees.degree[k]));
  return degrees;
}

// levels[l][r] is a block, and the last level has the root alone.
const steps = [data.labels, ...data.parents];
const levels = [...steps, [0]].map((step, level) =>
  Array.from({ length: largest(step) + 1 }, (_, r) => ({ id: `${level}-${r}`, level, r, area: 0, members: [], children: [] })));
const root = levels.at(-1)[0];
levels.slice(0, -1).forEach((blocks, level) => blocks.forEach((block) => {
  block.parent = levels[level + 1][steps[level + 1]?.[block.r] ?? 0];
  block.parent.children.push(block);
}));
const byId = new Map(levels.flat().map((block) => [block.id, block]));
const blockOf = (node) => levels[0][data.labels[node]];
const trail = (block) => (block ? [...trail(block.parent), block] : []);

// Half of the area goes by nodes and half by edges, or a few documents among many words would not show.
const allDegrees = degreesIn(data.layers[0]);
const byDegree = data.names.map((_, node) => node).sort((i, j) => allDegrees[j] - allDegrees[i]);
const meanDegree = Math.ceil(allDegrees.reduce((sum, degree) => sum + degree) / data.names.length);
for (const node of byDegree) {
  for (let block = blockOf(node); block; block = block.parent) {
    block.members.push(node);
    block.area += meanDegree + allDegrees[node];
  }
}

const isNested = steps.length > 1;
const title = (block) => (block === root ? "All nodes" : isNested ? `Level ${block.level}, block ${block.r}` : `Block ${block.r}`);
const leaders = (block, count) => block.members.slice(0, count).map((node) => data.names[node]);

// Of a posterior: each node's blocks, the likeliest first.
const chances = data.chances && data.names.map(() => []);
for (const row of data.chances ? rowsOf(data.chances) : []) chances[row.node].push(row);
const certainty = (node) => chances[node].find((row) => row.block === data.labels[node])?.share ?? 0;
const isUnsure = (node) => Boolean(chances) && certainty(node) < data.certain;

// Calls back with each two blocks of a level and their sums, in both orders if undirected.
function eachPair(layer, level, visit) {
  const above = levels[0].map((block) => trail(block).at(-1 - level));
  for (const sums of rowsOf(layer.pairs)) {
    const r = above[sums.source], s = above[sums.target];
    visit(r, s, sums);
    if (!data.directed && r !== s) visit(s, r, sums);
  }
}

const noEdges = () => ({ out: 0, in: 0, weight: 0, known: 0 });
function addEdges(total, sums, way = "out") {
  total[way] += sums.out;
  total.weight += sums.weight ?? 0;
  total.known += sums.known ?? 0;
}

// A view is a block or a node, a layer, what the matrix measures, and any attribute that colours. The address holds all of it.
function currentView() {
  const given = new URLSearchParams(location.hash.slice(1));
  const whole = (key, count) => (/^\d+$/.test(given.get(key)) && +given.get(key) < count ? +given.get(key) : undefined);
  const node = whole("node", data.names.length);
  const block = node === undefined ? byId.get(`${given.get("level")}-${given.get("block")}`) ?? root : blockOf(node);
  const colour = whole("colour", data.attributes.length + 1) ?? data.colour;
  return { block, node, layer: whole("layer", data.layers.length) ?? 0, weights: data.weighted && given.has("weights"), colour };
}

let view = currentView();
function address(changes) {
  const { block, node, layer, weights, colour } = { ...view, ...("block" in changes && { node: undefined }), ...changes };
  const place = node !== undefined ? { node } : block === root ? {} : { level: block.level, block: block.r };
  return `#${new URLSearchParams({ ...place, ...(layer && { layer }), ...(weights && { weights: 1 }), ...(colour !== data.colour && { colour }) })}`;
}
const link = (changes, content, className = "") => element("a", content, { href: address(changes), className });
