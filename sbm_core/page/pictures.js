// The map and the matrix, which Plotly draws.
const CELLS = 60, DEPTH = 4, FONT = 12;
const CONFIG = { displayModeBar: false, responsive: true, doubleClick: false };

const short = (text) => ([...text].length > 16 ? [...text].slice(0, 15).join("") + "…" : text);
const plain = (text) => short(text).replace(/[&<>$%]/g, (mark) => `&#${mark.charCodeAt(0)};`);

// The levels below a block, as far as they stay legible; for a finest one, its siblings too.
function showMap({ block, colour: by }) {
  const top = block.children.length ? block : block.parent;
  const tiles = [top, ...top.children];
  let next = top.children.flatMap((tile) => tile.children);
  for (let depth = 1; depth < DEPTH && next.length <= CELLS; depth++) {
    tiles.push(...next);
    next = next.flatMap((tile) => tile.children);
  }
  const colour = (tile) => {
    if (tile === top) return "#eeeeee";
    const attribute = data.attributes[by - 1];
    if (attribute) return pale(hueOf(attribute, valuesIn(tile, attribute)[0][0]), tiles.includes(tile.children[0]) ? 0.8 : 0.45);
    const hue = COLOURS[top.children.indexOf(trail(tile)[trail(top).length]) % COLOURS.length];
    const white = tile.parent === top && !tile.children.length ? 0.65 : 0.35 + 0.14 * (top.level - tile.level);
    return pale(hue, white);
  };
  // A label is hidden rather than shrunk, so a small tile gets a short one.
  const side = (tile) => Math.sqrt((tile.area / top.area) * $("map").clientWidth * $("map").clientHeight);
  const text = (tile) => [`<b>${title(tile).replace(", ", "<br>")}</b>`, ...leaders(tile, side(tile) > 200 ? 4 : side(tile) > 160 ? 1 : 0).map(plain)];
  const hover = (tile) => {
    const unsure = chances ? `, ${number(tile.members.filter(isUnsure).length)} uncertain` : "";
    return `${title(tile)}: ${counted(tile.members.length, "node")}${unsure}<br>${leaders(tile, 4).map(plain).join(", ")}`;
  };
  Plotly.react("map", [{
    type: "treemap", branchvalues: "total", pathbar: { visible: false }, textinfo: "text",
    ids: tiles.map((tile) => tile.id),
    parents: tiles.map((tile) => (tile === top ? "" : tile.parent.id)),
    values: tiles.map((tile) => tile.area),
    labels: tiles.map(title),
    text: tiles.map((tile) => text(tile).join("<br>")),
    hovertext: tiles.map(hover),
    hoverinfo: "text", hoverlabel: { bgcolor: "white", font: { color: "#222" } }, textfont: { size: FONT, color: "#111" },
    marker: { colors: tiles.map(colour), line: { color: tiles.map((tile) => (tile === block && tile !== top ? "#111" : "white")), width: tiles.map((tile) => (tile === block ? 3 : 1)) } },
  }], { margin: { l: 0, r: 0, t: 0, b: 0 }, uniformtext: { minsize: FONT - 1, mode: "hide" } }, CONFIG);
}

function cellsOf(parts, layer, weights) {
  const places = new Map(parts.map((part, place) => [part, place])), cells = parts.map(() => parts.map(noEdges));
  eachPair(layer, parts[0].level, (r, s, sums) => {
    if (places.has(r) && places.has(s)) addEdges(cells[places.get(r)][places.get(s)], sums);
  });
  return cells.map((row) => row.map((cell) => (!weights ? cell.out : cell.known ? cell.weight / cell.known : null)));
}

// One scale serves all layers, so that a colour means the same in each.
function scaleOf(parts, weights) {
  const values = data.layers.slice(0, weights ? undefined : 1).flatMap((layer) => cellsOf(parts, layer, weights).flat());
  const most = largest(values.map(Math.abs)) || 1, blues = [[0, "#f7f7f7"], [0.5, "#6baed6"], [1, "#08306b"]];
  if (!weights) {
    const ticks = [0, ...[1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7].filter((tick) => tick < most / 2), most];
    return { zmin: 0, zmax: Math.log1p(most), colorscale: blues, ticks: { tickvals: ticks.map(Math.log1p), ticktext: ticks.map(number) } };
  }
  const isSigned = values.some((value) => value < 0);
  return { zmin: isSigned ? -most : 0, zmax: most, colorscale: isSigned ? [[0, "#a63603"], [0.5, "#f7f7f7"], [1, "#08306b"]] : blues };
}

// Of the finest descendants that are few enough, or else of the largest children.
function showMatrix({ block, layer, weights }) {
  let parts = block.children;
  while (parts[0]?.level && parts.flatMap((part) => part.children).length <= CELLS) {
    parts = parts.flatMap((part) => part.children);
  }
  $("within").hidden = parts.length < 2;
  if (parts.length < 2) return;
  const which = (parts.length > CELLS ? `the first ${CELLS} of ${number(parts.length)} blocks` : "blocks") + (isNested ? ` of level ${parts[0].level}` : "");
  $("scale").textContent = `between ${which}` + (data.layers.length > 1 ? ", on one scale for all layers" : "");
  parts = parts.slice(0, CELLS);
  const cells = cellsOf(parts, data.layers[layer], weights), { ticks, ...scale } = scaleOf(parts, weights);
  const names = parts.map((part) => String(part.r)), unit = weights ? "mean weight" : "edges", level = isNested ? `level ${parts[0].level}, ` : "";
  const axis = (end) => ({ type: "category", fixedrange: true, showgrid: false, ticks: "", tickfont: { size: 10 }, title: { text: `${level}${data.directed ? end : ""}block`, font: { size: 11 } } });
  Plotly.react("matrix", [{
    type: "heatmap", x: names, y: names, z: weights ? cells : cells.map((row) => row.map(Math.log1p)), customdata: cells, ...scale,
    colorbar: { ...ticks, title: { text: unit, side: "right" }, thickness: 10, xpad: 4, tickfont: { size: 10 } }, hoverongaps: false,
    hovertemplate: `${level}block %{y} to %{x}<br>${unit}: %{customdata:,${weights ? ".3~g" : ""}}<extra></extra>`,
  }], { margin: { l: 44, r: 0, t: 4, b: 44 }, height: 320, xaxis: axis("target "), yaxis: { ...axis("source "), autorange: "reversed" } }, CONFIG);
}
