// Finding a node, whatever the case, the accents, and the marks between words.
const MATCHES = 12;
const fold = (text) => text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase().replace(/[\s_-]+/g, " ").trim();
const folded = data.names.map(fold);

// Exact names first, then those that begin with the text, then those that hold it.
function search() {
  const typed = $("search").value.trim(), text = fold(typed);
  const rank = (node) => (data.names[node] !== typed) + (folded[node] !== text) + !folded[node].startsWith(text);
  const holds = (node) => (text ? folded[node].includes(text) : data.names[node].includes(typed));
  const nodes = typed ? byDegree.filter(holds).sort((i, j) => rank(i) - rank(j)) : [];
  fill("matches", nodes, (node) => Object.assign(link({ node }, data.names[node]), { onclick: closeSearch }), MATCHES);
  if (typed && !nodes.length) $("matches").append(element("small", "No node has such a name."));
}

function closeSearch() {
  setTimeout(() => $("matches").replaceChildren());
}

$("search").oninput = search;
$("finder").onkeydown = (event) => {
  const stops = [$("search"), ...$("matches").querySelectorAll("a, button")], place = stops.indexOf(event.target);
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step) {
    event.preventDefault();
    stops[place + step]?.focus();
  } else if (event.key === "Escape") {
    $("search").focus();
    closeSearch();
  } else if (event.key === "Enter" && place === 0) {
    search();
    $("matches").querySelector("a")?.click();
  }
};
