"""Which experiments make each table, and which tables make each figure."""

from typing import NamedTuple


class Table(NamedTuple):
    """`<name>.tsv`, with a `<name>.<part>.tsv` beside it for each part."""

    maker: str  # module:function under workflow.figures.tables
    experiments: tuple[str, ...]
    parts: tuple[str, ...] = ()
    optional: bool = False  # newer than some users' presets, which may lack its experiments


# A figure has the name of its table, and of the module that draws it.
GALLERY = {
    "fig01_move": Table("examples:move", ("move",), ("neighbours", "edges")),
    "fig02_mixing": Table("mixing:mixing", ("mixing",), ("autocorrelation", "density")),
    "fig03_correlation_time": Table("mixing:correlation_times", ("by_strength", "by_blocks")),
    "fig04_metastable": Table("traps:metastable", ("metastable",), ("trace", "nodes", "edges")),
    "fig05_merge": Table("examples:merge", ("merge",), ("edges",)),
    "fig06_greedy": Table("traps:greedy", ("greedy",), ("nodes", "edges")),
    "fig07_detectability": Table("fits:detectability", ("detectability",)),
    "fig08_description_length": Table("fits:description_lengths", ("networks",)),
    "fig09_agreement": Table("fits:agreement", ("networks",)),
    "fig10_large_networks": Table("fits:agreement", ("large_networks",)),
    "fig11_refined": Table("fits:refined", ("detectability", "networks", "refined")),
    "fig12_resolution": Table("fits:resolution", ("resolution",), optional=True),
    "fig13_posterior": Table("posterior:samplers", ("posterior",), ("blocks",), optional=True),
    "fig14_settings": Table("settings:quality_and_cost", ("settings",), optional=True),
}

# The tables that only claims read come last.
TABLES = GALLERY | {
    "cost": Table("fits:cost", ("cost",)),
    "random_graphs": Table("fits:random_graphs", ("random_graphs",)),
}


def number_and_subject(figure: str) -> tuple[str, str]:
    """As "03" and "correlation time"."""
    number, *words = figure.removeprefix("fig").split("_")
    return number, " ".join(words)


def table_files(name: str) -> dict[str, str]:
    """File names by part. The main table is the part "main"."""
    return {"main": f"{name}.tsv"} | {part: f"{name}.{part}.tsv" for part in TABLES[name].parts}
