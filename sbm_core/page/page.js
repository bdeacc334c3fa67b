"use strict";
// Users' text reaches the document only as textContent, and Plotly only through `plain`.
const $ = (id) => document.getElementById(id);
const data = JSON.parse($("data").textContent);
const COLOURS = [[0, 114, 178], [230, 159, 0], [0, 158, 115], [204, 121, 167], [86, 180, 233], [213, 94, 0], [153, 153, 51]];
const MEMBERS = 200, LINKS = 8, MATCHES = 12, CELLS = 60, DEPTH = 4;
const CONFIG = { displayModeBar: false, responsive: true };

const number = (x) => x.toLocaleString("en");
const counted = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;
const short = (text) => ([...text].length > 22 ? [...text].slice(0, 21).join("") + "…" : text);
const plain = (text) => short(text).replace(/[&<>$%]/g, (mark) => `&#${mark.charCodeAt(0)};`);

function element(tag, text, properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, properties);
}

// levels[l][r] is a block, and the last level has the root alone.
const steps = [data.labels, ...data.parents];
const levels = [...steps, [0]].map((step, level) => {
  const count = step.reduce((most, r) => Math.max(most, r), 0) + 1;
  return Array.from({ length: count }, (_, r) => ({ id: `${level}-${r}`, level, r, area: 0, members: [], children: [] }));
});
const root = levels.at(-1)[0];
levels.slice(0, -1).forEach((blocks, level) => blocks.forEach((block) => {
  block.parent = levels[level + 1][steps[level + 1]?.[block.r] ?? 0];
  block.parent.children.push(block);
}));
const byDegree = data.names.map((_, node) => node).sort((i, j) => data.degrees[j] - data.degrees[i]);
// Half of the area goes by nodes and half by edges, or a few documents among many words would not show.
const meanDegree = Math.ceil(data.degrees.reduce((sum, degree) => sum + degree) / data.names.length);
for (const node of byDegree) {
  for (let block = levels[0][data.labels[node]]; block; block = block.parent) {
    block.members.push(node);
    block.area += meanDegree + data.degrees[node];
  }
}
const byId = new Map(levels.flat().map((block) => [block.id, block]));

const title = (block) => (block === root ? "All nodes" : block.level ? `Level ${block.level}, block ${block.r}` : `Block ${block.r}`);
const leaders = (block, count) => block.members.slice(0, count).map((node) => data.names[node]);
const trail = (block) => (block ? [...trail(block.parent), block] : []);

// Calls back with each two blocks of a level and a count of edges, in both orders if undirected.
function eachPair(level, visit) {
  const above = levels[0].map((block) => trail(block).at(-1 - level));
  const [sources, targets, counts] = data.layers[$("layer").selectedIndex - 1]?.pairs ?? data.pairs;
  counts.forEach((count, k) => {
    const r = above[sources[k]], s = above[targets[k]];
    visit(r, s, count);
    if (!data.directed && r !== s) visit(s, r, count);
  });
}

function showLinks(block) {
  const links = new Map();
  let inside = 0, outside = 0;
  const add = (other, way, count) => {
    if (!links.has(other)) links.set(other, { other, out: 0, in: 0 });
    links.get(other)[way] += count;
    outside += count;
  };
  eachPair(block.level, (r, s, count) => {
    if (r === block && s === block) inside += count;
    else if (r === block) add(s, "out", count);
    else if (s === block && data.directed) add(r, "in", count);
  });
  const strongest = [...links.values()].sort((a, b) => b.out + b.in - a.out - a.in).slice(0, LINKS);
  $("linked").hidden = !strongest.length;
  $("links").replaceChildren(...strongest.map((link) => {
    const row = element("button", "", { className: "link", onclick: () => select(link.other) });
    const share = (100 * (link.out + link.in)) / (strongest[0].out + strongest[0].in);
    row.style.background = `linear-gradient(90deg, #dcecf7 ${share}%, transparent ${share}%)`;
    const amount = data.directed ? `${number(link.out)} out, ${number(link.in)} in` : number(link.out);
    row.append(element("span", `${link.other.r}: ${leaders(link.other, 3).join(", ")}`), element("small", amount));
    return row;
  }));
  return `${counted(inside, "edge")} inside` + (block === root ? "" : `, ${number(outside)} outside`);
}

function showMembers(block, sought, limit) {
  const nodes = block.members.slice(0, limit);
  if (sought !== undefined && !nodes.includes(sought)) nodes.push(sought);
  const chips = document.createDocumentFragment();
  for (const node of nodes) {
    const chip = element("span", "", { className: node === sought ? "member sought" : "member" });
    chip.append(element("span", data.names[node]), element("small", number(data.degrees[node])));
    chips.append(chip);
  }
  if (limit < block.members.length) {
    const more = () => showMembers(block, sought, 5 * limit);
    chips.append(element("button", `More of the ${number(block.members.length)}`, { onclick: more }));
  }
  $("members").replaceChildren(chips);
}

// Of the finest descendants that are few enough, or else of the largest children.
function showMatrix(block) {
  let parts = block.children;
  while (parts[0]?.level && parts.flatMap((part) => part.children).length <= CELLS) {
    parts = parts.flatMap((part) => part.children);
  }
  $("within").hidden = parts.length < 2;
  if (parts.length < 2) return;
  const which = parts.length > CELLS ? `the ${CELLS} largest blocks` : "blocks";
  $("scale").textContent = `between ${which} of level ${parts[0].level}, on a log scale`;
  parts = parts.slice(0, CELLS);
  const places = new Map(parts.map((part, place) => [part, place]));
  const counts = parts.map(() => parts.map(() => 0));
  eachPair(parts[0].level, (r, s, count) => {
    if (places.has(r) && places.has(s)) counts[places.get(r)][places.get(s)] += count;
  });
  const ticks = parts.map((part) => String(part.r));
  const axis = { type: "category", fixedrange: true, showgrid: false, ticks: "", tickfont: { size: 10 } };
  Plotly.react("matrix", [{
    type: "heatmap", x: ticks, y: ticks, z: counts.map((row) => row.map(Math.log1p)), zmin: 0, customdata: counts,
    colorscale: [[0, "#f7f7f7"], [0.5, "#6baed6"], [1, "#08306b"]], showscale: false,
    hovertemplate: "%{y} to %{x}: %{customdata:,}<extra></extra>",
  }], { margin: { l: 36, r: 0, t: 0, b: 36 }, height: 330, xaxis: axis, yaxis: { ...axis, autorange: "reversed" } }, CONFIG);
}

// The levels below a block, as far as they stay legible; for a finest one, its siblings too.
function showMap(block) {
  const top = block.children.length ? block : block.parent;
  const tiles = [top, ...top.children];
  let next = top.children.flatMap((tile) => tile.children);
  for (let depth = 1; depth < DEPTH && next.length <= CELLS; depth++) {
    tiles.push(...next);
    next = next.flatMap((tile) => tile.children);
  }
  const colour = (tile) => {
    if (tile === top) return "#eeeeee";
    const hue = COLOURS[top.children.indexOf(trail(tile)[trail(top).length]) % COLOURS.length];
    const white = tile.parent === top && !tile.children.length ? 0.65 : 0.35 + 0.14 * (top.level - tile.level);
    return `rgb(${hue.map((part) => Math.round(part + (255 - part) * white))})`;
  };
  const named = (tile, count, gap) => leaders(tile, count).map(plain).join(gap);
  Plotly.react("map", [{
    type: "treemap", branchvalues: "total", pathbar: { visible: false }, textinfo: "text",
    ids: tiles.map((tile) => tile.id),
    parents: tiles.map((tile) => (tile === top ? "" : tile.parent.id)),
    values: tiles.map((tile) => tile.area),
    labels: tiles.map(title),
    text: tiles.map((tile) => `<b>${tile.r}</b><br>${named(tile, 4, "<br>")}`),
    hovertext: tiles.map((tile) => `${title(tile)}: ${counted(tile.members.length, "node")}<br>${named(tile, 4, ", ")}`),
    hoverinfo: "text", hoverlabel: { bgcolor: "white", font: { color: "#222" } }, textfont: { size: 13, color: "#111" },
    marker: { colors: tiles.map(colour), line: { color: tiles.map((tile) => (tile === block && tile !== top ? "#111" : "white")), width: tiles.map((tile) => (tile === block ? 3 : 1)) } },
  }], { margin: { l: 0, r: 0, t: 0, b: 0 } }, CONFIG);
}

function select(block, sought) {
  $("layer").onchange = () => select(block, sought);
  const kinds = data.types ? [...new Set(block.members.map((node) => data.types[node]))] : [];
  const kind = kinds.length === 1 ? ` of type ${kinds[0]}` : "";
  $("name").textContent = title(block);
  $("facts").textContent = `${counted(block.members.length, "node")}${kind}; ${showLinks(block)}`;
  const sure = data.certainty && sought !== undefined ? `, with probability ${data.certainty[sought]}` : "";
  $("found").textContent = sought === undefined ? "" : `${data.names[sought]} is in this block${sure}.`;
  $("trail").replaceChildren(...trail(block).map((own) => element("button", title(own), { onclick: () => select(own) })));
  $("trail").scrollLeft = $("trail").scrollWidth;
  $("matches").replaceChildren();
  showMembers(block, sought, MEMBERS);
  $("members").scrollTop = 0;
  $("members").querySelector(".sought")?.scrollIntoView({ block: "nearest" });
  showMap(block);
  showMatrix(block);
}

// Exact names first, then those that begin with the text, then those that hold it.
const folded = data.names.map((name) => name.toLowerCase());
$("search").oninput = () => {
  const typed = $("search").value.trim(), text = typed.toLowerCase();
  const rank = (node) => (data.names[node] !== typed) + (folded[node] !== text) + !folded[node].startsWith(text);
  const nodes = text ? byDegree.filter((node) => folded[node].includes(text)).sort((i, j) => rank(i) - rank(j)) : [];
  $("matches").replaceChildren(...nodes.slice(0, MATCHES).map((node) =>
    element("button", data.names[node], { onclick: () => select(levels[0][data.labels[node]], node) })));
  if (text && !nodes.length) $("matches").append(element("small", "No node has such a name."));
};
$("search").onkeydown = (event) => {
  if (event.key === "Enter") $("matches").querySelector("button")?.click();
};

const doubt = data.converged === false;
$("summary").textContent = data.summary + (doubt ? ". NOT CONVERGED: the consensus of chains that disagree." : "");
$("summary").classList.toggle("doubt", doubt);
$("layer").append(element("option", "All layers"), ...data.layers.map((layer) => element("option", layer.name)));
$("layer").hidden = !data.layers.length;
select(root);
// A click on the frame of the map goes up, and one on a tile goes to that block.
$("map").on("plotly_treemapclick", ({ points: [point] }) => {
  const block = byId.get(point.id), goesUp = !point.parent && $("name").textContent === title(block);
  setTimeout(select, 0, goesUp ? block.parent ?? root : block);
  return false;
});
