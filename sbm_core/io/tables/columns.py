"""The words that head a table's columns."""

import re
from collections.abc import Sequence


def _pairs(text: str) -> list[list[str]]:
    return [pair.split(">") for pair in text.split()]


# These say that the rows are arcs. The others head undirected lists too.
_ARCS = _pairs(
    "origin>destination origin>dest orig>dest orig>destination sender>receiver sender>recipient "
    "citing>cited citer>cited follower>followee follower>followed parent>child pre>post "
    "presynaptic>postsynaptic exporter>importer seller>buyer payer>payee lender>borrower "
    "donor>recipient caller>callee prey>predator resource>consumer winner>loser regulator>target "
    "tf>target origen>destino"
)
_ENDS = [
    *_pairs(
        "source>target from>to src>dst src>dest src>tgt src>trg source>destination source>dest "
        "ego>alter user>item row>col quelle>ziel von>nach source>cible bait>prey head>tail "
        "subject>object"
    ),
    *_ARCS,
]
_LETTERS = (("u", "v", "sx"), ("i", "j", "hk"))  # unless they are part of the alphabet
WEIGHT = ("weight", "weights", "multiplicity", "count", "value", "w")
SCORE = (
    *("combinedscore", "score", "strength", "similarity", "correlation", "rating", "n", "freq"),
    *("frequency", "amount", "flow", "sign"),
)
LAYER = (
    *("layer", "layers", "relation", "relations", "relationship", "interaction"),
    *("edgetype", "relationtype", "interactiontype"),
)
# What a row may say beside its ends and its weight.
CONTEXT = (
    *("time", "t", "timestamp", "ts", "datetime", "date", "year", "month", "week", "day", "hour"),
    *("frame", "step", "wave", "round", "period", "layer", "edge"),
)
TOTAL = re.compile(
    r"(?i)(.+ )?(sub)?totals?:?|(sum|summe|gesamt|somme|totale|totaal|suma|mean|average):?"
)
NOTES = ("remarks", "remark", "notes", "note", "comments", "comment")
_KINDS = (
    *("user", "customer", "person", "author", "actor", "student", "member", "voter", "patient"),
    *("item", "product", "movie", "film", "book", "song", "track", "artist", "paper", "article"),
    *("document", "doc", "word", "term", "tag", "event", "group", "course", "company", "board"),
    *("plant", "pollinator", "host", "parasite", "species", "site", "sample", "cell", "country"),
    *("insect", "bird", "animal", "flower", "visitor", "virus", "compound", "ingredient", "recipe"),
    *("gene", "disease", "drug", "business", "venue", "page", "bill", "question", "project"),
    *("class", "issue", "club", "firm", "team", "topic", "hashtag", "place", "location", "genre"),
)
_ROLES = (
    *("who", "whom", "friend", "contact", "partner", "neighbor", "neighbour", "colleague", "peer"),
    *("respondent", "nominee", "first", "second", "left", "right", "start", "end", "other"),
)
TYPE = ("type", "types", "kind", "side", "mode", "bipartite", "class", "category", "group")
NODE = ("node", "id", "vertex", "name", "label", "index", "nodes")
BLOCK = (
    *("block", "blocks", "community", "group", "groups", "cluster", "modularityclass"),
    *("partition", "membership", "module", "class", "truth", "value", "label"),
)


def _word(title: str) -> str:
    """'FromNodeId', 'from_id' and 'From' are the same word."""
    word = re.sub(r"[\W_]", "", title.lower())
    return re.sub(r"(?<=..)(node|vertex)?(id|name|index)?$", "", word, count=1)


def find(header: Sequence[str], words: Sequence[str]) -> list[int]:
    """The columns headed by one of the words, best first."""
    found = [(_word(title), len(title), column) for column, title in enumerate(header)]
    return [column for word in words for own, _, column in sorted(found) if own == word]


def named_ends(header: Sequence[str], pairs: list[list[str]] = _ENDS) -> tuple[int, int] | None:
    """The source and target columns, if the header names them: alone, or as in 'pre_root_id'."""
    words = set(map(_word, header))
    for source, target in pairs:
        if source in words and target in words:
            return find(header, [source])[0], find(header, [target])[0]
    parts = [
        re.findall("[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", x).lower()) for x in header[:50]
    ]
    for column, own in enumerate(parts):
        for source, target in pairs if len(own) > 1 and not {*own} & {*CONTEXT} else ():
            if source in own and (twin := [target if x == source else x for x in own]) in parts:
                return column, parts.index(twin)
    return None


def heads_arcs(titles: Sequence[str]) -> bool:
    return named_ends(titles, _ARCS) == (0, 1)


def may_head_weights(title: str) -> bool:
    """Unless it is an id's, a time's or the rows' numbers'."""
    is_key = re.search(r"(?i:(^|[\W_])(id|key|code|time|date|year))$|[a-z](Id|ID)$", title)
    return not (is_key or is_index(title) or find([title], CONTEXT))


def numbered_ends(header: Sequence[str]) -> tuple[int, int] | None:
    """The columns of a pair such as 'protein1', 'protein2' or 'Node A', 'Node B'."""
    titles = [title.lower() for title in header]
    for column, title in enumerate(titles):
        if found := re.fullmatch(r"([^\W\d][\D]*)1|(node|vertex|gene|protein|.+[ _])a", title):
            partner = found[1] + "2" if found[1] else found[2] + "b"
            if partner in titles and "layer" not in partner:
                return column, titles.index(partner)
    return None


def is_index(title: str) -> bool:
    """Whether this is how pandas, R or Gephi head their row numbers."""
    return re.fullmatch(r"|unnamed: \d+|index|id|edge.?id|#|no\.?|nr\.?", title.lower()) is not None


def names_edges(cells: Sequence[str]) -> bool:
    return named_ends(cells) is not None


def heads_edges(cells: Sequence[str]) -> bool:
    """Whether these head an edge list. A series such as V1, V2, V3 may head anything."""
    words = {cell.lower() for cell in cells}
    if named_ends(cells) or (len(cells) < 6 and find(cells, WEIGHT[:-1])):
        return True
    if any(a in words and b in words and not words & set(c) for a, b, c in _LETTERS):
        return True
    ends = numbered_ends(cells)
    if ends is None:
        return False
    stem = cells[ends[0]].lower()[:-1]
    return not words & {stem + "3", stem + "c"}


def kind_of(title: str) -> str | None:
    """The kind of node that a heading such as 'movieId' names."""
    word = _word(title)
    return next((kind for kind in _KINDS if word in (kind, kind + "s")), None)


def names_kinds(cells: Sequence[str]) -> bool:
    """Whether the first two are different kinds of node."""
    kinds = set(map(kind_of, cells[:2])) - {None}
    return len(kinds) == 2 and not kinds <= {*_KINDS[:9]}  # the first nine are all people


def may_name_kinds(cells: Sequence[str]) -> bool:
    """Whether two headings are unlike, and say nothing of one kind of node."""
    first, second = map(_word, cells)
    is_generic = find(cells, NODE + _ROLES) or {kind_of(first), kind_of(second)} <= {*_KINDS[:9]}
    return min(map(len, cells)) > 2 and first[:3] != second[:3] and not is_generic


def are_usual(cells: Sequence[str]) -> bool:
    """Whether the first two are words that often head columns of nodes."""
    return len(cells) > 1 and all(
        kind_of(cell) or find([cell], NODE + _ROLES) for cell in cells[:2]
    )


def names_partition(cells: Sequence[str]) -> bool:
    return any(node != block for node in find(cells, NODE) for block in find(cells, BLOCK))
