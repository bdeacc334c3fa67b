"""Fig. 4: a chain from a random start rests in a metastable state."""

from matplotlib.figure import Figure

from workflow.figures import panels, style
from workflow.figures.storage import Tables


def draw(tables: Tables) -> tuple[Figure, str]:
    chains = tables["main"].query("method == 'chain'")
    trace = tables["trace"]
    snapshots = trace.dropna(subset="snapshot").set_index("snapshot")
    trace = trace[trace["sweep"] <= 1.2 * snapshots["sweep"].max()]
    figure = style.new_figure(5.2)
    axes = figure.subplot_mosaic([["before", "after"], ["trace", "trace"]], height_ratios=[1.2, 1])
    plot = axes["trace"]
    plot.plot(trace["sweep"], trace["entropy_per_edge"], color=style.BLUE)
    planted = trace["planted_per_edge"].iloc[0]
    plot.axhline(planted, color=style.GREY, ls="--", lw=0.8, label="Planted partition")
    for (name, point), letter in zip(snapshots.iterrows(), "ab", strict=False):
        panels.network(axes[name], tables["nodes"], tables["edges"], name)
        axes[name].set_title(f"({letter}) After {point['sweep']:,.0f} sweeps")
        at = (point["sweep"], point["entropy_per_edge"])
        plot.plot(*at, "o", color=style.VERMILION, ms=5)
        plot.annotate(f"({letter})", at, (0, 7), textcoords="offset points", ha="center")
    plot.set(xlabel="Sweeps", ylabel=r"$\mathcal{S}_t/E$")
    plot.legend(loc="upper right")
    figure.suptitle(f"Planted partition, {style.parameters(chains)}", fontsize=9)

    shown = chains[chains["shown"]].iloc[0]
    if not shown["plateau_sweeps"]:
        rule = "the slowest run"
    elif shown["arrival"] > 0:
        rule = "the longest plateau among the runs that then reached the planted entropy"
    else:
        rule = "the longest plateau, which no run left for the planted entropy"
    resting = int((chains["plateau_sweeps"] > 0).sum())
    return figure, (
        f"A chosen example: {rule}. {resting} of {len(chains)} runs "
        f"({resting / len(chains):.0%}), each on its own network realisation, rested on a plateau."
    )
