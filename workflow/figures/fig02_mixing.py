"""Fig. 2: smart and fully random moves mix at different speeds, to the same distribution."""

from matplotlib.figure import Figure

from workflow.figures import style
from workflow.figures.storage import Tables


def draw(tables: Tables) -> tuple[Figure, str]:
    runs = tables["main"]
    figure = style.new_figure(3.1)
    left, right = figure.subplots(1, 2)
    curves = [(left, "autocorrelation", "lag"), (right, "density", "entropy_per_edge")]
    for axes, part, x in curves:
        for series in style.by_epsilon(tables[part]):
            mean, error = series.rows["mean"], series.rows["error"].fillna(0)
            axes.plot(series.rows[x], mean, markevery=3, **series.look)
            axes.fill_between(
                series.rows[x], mean - error, mean + error, color=series.colour, alpha=0.15, lw=0
            )
    left.axhline(0, color=style.GREY, lw=0.5)
    left.set(xscale="log", xlabel=r"$\tau$ (sweeps)", ylabel=r"$R(\tau)$")
    left.legend()
    right.set(xlabel=r"$\mathcal{S}_t/E$", ylabel="Probability density", ylim=(0, None))
    right.locator_params(axis="x", nbins=4)
    figure.suptitle(f"Planted partition, {style.parameters(runs)}", fontsize=9)
    return figure, (
        f"Means over {style.span(runs.groupby('epsilon').size())} network realisations, of "
        f"{style.span(runs['sweeps'])} sweeps each; bands are standard errors. On the right, each "
        "network's values are shifted, equally for every ε, to the mean over all networks."
    )
