// Every control only changes the address, and the page shows what the address says.
function show() {
  const before = view, { block, node, layer, weights } = (view = currentView()), degrees = degreesIn(data.layers[layer]);
  $("layer").selectedIndex = layer;
  $("measure").selectedIndex = +weights;
  $("name").textContent = title(block);
  $("found").textContent = node === undefined ? "" : `${data.names[node]}, of degree ${number(degrees[node])}, is in this block.`;
  $("trail").replaceChildren(...trail(block).map((own) => link({ block: own }, title(own))));
  $("colour").selectedIndex = view.colour;
  showValues(view);
  showParts(view);
  showLinks(view, degrees);
  showMembers(view, degrees);
  if (chances) showChances(view);
  showMap(view);
  showMatrix(view);
  if (before.block !== block || before.node !== node) $("name").focus();
}

$("summary").append(data.summary, element("b", data.verdict ? `. ${data.verdict}` : ""));
$("layer").append(...data.layers.map((layer) => element("option", layer.name)));
$("layer").hidden = data.layers.length < 2;
$("colour").append(...["block", ...data.attributes.map((own) => own.title)].map((by) => element("option", `Colour by ${by}`)));
$("colour").hidden = !data.attributes.length;
$("colour").onchange = () => (location.hash = address({ colour: $("colour").selectedIndex }));
$("measure").hidden = !data.weighted;
$("layer").onchange = () => (location.hash = address({ layer: $("layer").selectedIndex }));
$("measure").onchange = () => (location.hash = address({ weights: $("measure").selectedIndex > 0 }));
addEventListener("hashchange", show);
show();

// The second click of a double one would land on whatever the first has put there.
addEventListener("click", (event) => {
  if (event.detail > 1 && event.target.closest("#map, a")) {
    event.preventDefault();
    event.stopPropagation();
  }
}, true);
// A click on the frame of the map goes up, and one on a tile goes to that block.
$("map").on("plotly_treemapclick", ({ points: [point] }) => {
  const block = byId.get(point.id), goesUp = !point.parent && block === view.block;
  location.hash = address({ block: goesUp ? block.parent ?? root : block });
  return false;
});
