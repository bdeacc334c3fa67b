// The lists beside the map. All are links, so the keyboard reaches whatever the pointer does.
const ROWS = 8, MEMBERS = 60;

// The first few items, and a button that tells how many there are and shows more.
function fill(id, items, render, limit = ROWS) {
  const shown = items.slice(0, limit).map(render);
  const more = () => {
    fill(id, items, render, 10 * limit);
    const next = $(id).children[limit];
    (next.querySelector("a") ?? next).focus();
  };
  const rest = items.length > limit ? [element("button", `${number(limit)} of ${number(items.length)} shown; more`, { onclick: more })] : [];
  $(id).replaceChildren(...shown, ...rest);
  if ($(id).parentElement.tagName === "SECTION") $(id).parentElement.hidden = !items.length;
}

function blockRow(block, share, amount, className) {
  const row = link({ block }, [element("span", `${title(block)}: ${leaders(block, 3).join(", ")}`), element("small", amount)], `row ${className}`);
  row.style.background = `linear-gradient(90deg, #dcecf7 ${100 * share}%, transparent ${100 * share}%)`;
  return row;
}

function showParts({ block }) {
  const most = largest(block.children.map((part) => part.members.length));
  fill("parts", block.children, (part) => blockRow(part, part.members.length / most, counted(part.members.length, "node"), "part"));
}

// The sums of a block's edges, by the other block; its own among them.
function linksOfBlock(block, layer) {
  const links = new Map([[block, noEdges()]]);
  const add = (other, sums, way) => addEdges(links.get(other) ?? links.set(other, noEdges()).get(other), sums, way);
  eachPair(layer, block.level, (r, s, sums) => {
    if (r === block) add(s, sums, "out");
    else if (s === block && data.directed) add(r, sums, "in");
  });
  return links;
}

function linksOfNode(node, { links }) {
  const rows = links.node.flatMap((own, k) => (own === node ? [k] : []));
  return new Map(rows.map((k) => [levels[0][links.block[k]], { out: links.out[k], in: links.in[k], weight: links.weight?.[k] ?? 0, known: links.known?.[k] ?? 0 }]));
}

function showLinks({ block, node, layer }, degrees) {
  const edges = (sums) => sums.out + sums.in, total = (links) => [...links.values()].reduce((sum, sums) => sum + edges(sums), 0);
  let links = linksOfBlock(block, data.layers[layer]);
  const inside = links.get(block).out, kinds = data.types ? [...new Set(block.members.map((member) => data.types[member]))] : [];
  links.delete(block);
  $("facts").textContent = counted(block.members.length, "node") + (kinds.length === 1 ? ` of type ${kinds[0]}` : "") +
    `; ${counted(inside, "edge")} inside` + (block === root ? "" : `, ${number(total(links))} outside`);
  if (node !== undefined) links = linksOfNode(node, data.layers[layer]);
  const left = node === undefined ? 0 : degrees[node] - total(links);
  $("whose").textContent = `Links of ${node === undefined ? "this block" : data.names[node]}`;
  $("order").textContent = `by ${data.weighted ? "total weight" : "edges"}` + (left ? `; the page lacks those of ${counted(left, "more edge")}` : "");
  const strength = (sums) => (data.weighted ? Math.abs(sums.weight) : edges(sums));
  const ranked = [...links].sort((a, b) => strength(b[1]) - strength(a[1]) || edges(b[1]) - edges(a[1]));
  fill("links", ranked, ([other, sums]) => {
    const amount = data.directed ? `${number(sums.out)} out, ${number(sums.in)} in` : counted(edges(sums), "edge");
    return blockRow(other, strength(sums) / (strength(ranked[0][1]) || 1), amount + (data.weighted ? `, weight ${number(sums.weight)}` : ""), "link");
  });
}

function showMembers({ block, node, colour }, degrees) {
  const attribute = data.attributes[colour - 1];
  const members = [...block.members].sort((i, j) => (j === node) - (i === node) || degrees[j] - degrees[i]);
  fill("members", members, (member) => {
    const className = `member${member === node ? " sought" : ""}${isUnsure(member) ? " unsure" : ""}`;
    const made = link({ node: member }, [element("span", data.names[member]), element("small", number(degrees[member]))], className);
    if (attribute && member !== node) made.style.background = pale(hueOf(attribute, attribute.codes[member]), 0.7);
    return made;
  }, MEMBERS);
}

const percent = (share) => `${Math.round(100 * share)}%`;
const RARE = "a block that the consensus lacks";

function showChances({ block, node }) {
  fill("chances", node === undefined ? [] : chances[node], ({ block: r, share, error }) => {
    const amount = `${percent(share)} ± ${Math.round(100 * error)}`;
    return levels[0][r] ? blockRow(levels[0][r], share, amount, "chance") : element("div", [element("span", RARE), element("small", amount)], { className: "row chance" });
  });
  const unsure = block.members.filter(isUnsure).sort((i, j) => certainty(i) - certainty(j));
  $("doubts").textContent = `under ${percent(data.certain)} in their block; least certain first`;
  $("facts").textContent += `. Of its nodes, ${unsure.length ? number(unsure.length) : "none"} ${unsure.length > 1 ? "are" : "is"} uncertain.`;
  fill("unsure", unsure, (member) => {
    const other = chances[member].find((row) => row.block !== data.labels[member]), named = (own) => link({ block: own }, title(own).toLowerCase());
    const instead = other ? [`; ${percent(other.share)} in `, levels[0][other.block] ? named(levels[0][other.block]) : RARE] : ["; else in many blocks"];
    return element("div", [link({ node: member }, data.names[member]), element("small", [` ${percent(certainty(member))} in `, named(blockOf(member)), ...instead])], { className: "doubt" });
  });
}
