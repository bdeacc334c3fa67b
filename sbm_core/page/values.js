// Colouring by an attribute. The commonest values have a colour each, and the rest share a grey.
const COLOURS = [[0, 114, 178], [230, 159, 0], [0, 158, 115], [204, 121, 167], [86, 180, 233], [213, 94, 0], [153, 153, 51]];
const RARE_HUE = [110, 110, 110], UNKNOWN_HUE = [200, 200, 200];
const pale = (hue, white) => `rgb(${hue.map((part) => Math.round(part + (255 - part) * white))})`;

// The codes that a block's nodes have, each with its count, the commonest first. −1 is unknown.
function valuesIn(block, { codes }) {
  const counts = new Map();
  for (const node of block.members) counts.set(codes[node], (counts.get(codes[node]) ?? 0) + 1);
  return [...counts].sort((a, b) => (a[0] < 0) - (b[0] < 0) || b[1] - a[1]);
}

for (const attribute of data.attributes) attribute.ranked = valuesIn(root, attribute).map(([code]) => code);
const hueOf = (attribute, code) => (code < 0 ? UNKNOWN_HUE : COLOURS[attribute.ranked.indexOf(code)] ?? RARE_HUE);

// This is also the legend.
function showValues({ block, node, colour }) {
  const attribute = data.attributes[colour - 1], named = (own, code) => own.values[code] ?? "unknown";
  $("attribute").textContent = attribute?.title ?? "";
  $("own").textContent = node === undefined ? "" : data.attributes.map((own) => `${own.title}: ${named(own, own.codes[node])}`).join("; ");
  fill("values", attribute ? valuesIn(block, attribute) : [], ([code, count]) => {
    const row = element("div", [element("span", named(attribute, code)), element("small", `${number(count)} (${percent(count / block.members.length)})`)], { className: "row value" });
    row.style.background = pale(hueOf(attribute, code), 0.45);
    return row;
  });
}
