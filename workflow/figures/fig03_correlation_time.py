"""Fig. 3: the correlation time against c and against B."""

from matplotlib.figure import Figure

from sbm_core.synthetic.thresholds import detectability_threshold
from workflow.figures import panels, style
from workflow.figures.storage import Tables


def draw(tables: Tables) -> tuple[Figure, str]:
    runs = tables["main"]
    figure = style.new_figure(3.2)
    left, right = figure.subplots(1, 2, sharey=True)
    is_any_hollow = False
    for axes, varied in [(left, "strength"), (right, "blocks")]:
        own = runs[runs["varied"] == varied]
        for series in style.by_epsilon(own):
            panels.curve(axes, series, varied, "tau")
            points = series.rows.groupby(varied)[["tau", "too_short"]].mean()
            short = points[points["too_short"] >= 0.5]
            is_any_hollow |= len(short) > 0
            axes.plot(short["tau"], series.marker, color=series.colour, mfc="white", zorder=3)
        axes.set(yscale="log", title=style.parameters(own))
    first = runs[runs["varied"] == "blocks"].iloc[0]
    by_strength = runs[runs["varied"] == "strength"]
    sizes, graph = by_strength["nodes"], by_strength.iloc[0]
    if sizes.nunique() > 1:
        left.set_title(f"$N$ = {style.span(sizes)}, {left.get_title()}")
    threshold = detectability_threshold(int(graph["blocks"]), graph["mean_degree"])
    left.axvline(threshold, color=style.GREY, ls="--", label="$c^*$")
    left.set(xlabel="$c$", ylabel=r"$\tau^*$ (sweeps)")
    right.set(xlabel="$B$", xscale="log")
    right.set_title(f"$N={first['nodes'] // first['blocks']}B$, {right.get_title()}")
    blocks = sorted(runs.loc[runs["varied"] == "blocks", "blocks"].unique())
    right.set_xticks(blocks, map(str, blocks))
    right.set_xticks([], minor=True)
    figure.legend(*left.get_legend_handles_labels(), loc="outside upper center", ncols=6)
    counts = runs.groupby(["varied", "strength", "blocks", "epsilon"]).size()
    hollow = (
        " At a hollow point half or more of the chains were shorter than 50 τ*, so τ* is likely "
        "an underestimate."
    )
    return figure, (
        f"Means and standard errors over {style.span(counts)} network realisations, of "
        f"{style.span(runs['sweeps'])} sweeps each.{hollow * is_any_hollow}"
    )
