"""A plot of each measure against each setting that varies."""

from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator

from sbm_core.results.atomic import atomic_path
from workflow.runs.run import SCORES
from workflow.runs.table import GRAPH_COLUMNS
from workflow.sweeps.layout import arrange, length_scales, name, spell, varying
from workflow.sweeps.summary import summarise

MEASURES = {
    **{own: own.upper() if len(own) == 3 else own for own in SCORES},
    "description_length": "description length Σ (nats)",
    "blocks_found": "blocks found B",
    "tau": "correlation time τ* (sweeps)",
    "mean_blocks": "posterior mean of B",
    "r_hat": "R̂",
    "auc": "held-out AUC",
    "accuracy": "accuracy on the unknown nodes",
    "seconds": "time per run (s)",
}
# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999"]
STYLES = [("o", "-"), ("s", "--"), ("^", ":"), ("D", "-.")]
SETTINGS: Any = {"text.parse_math": False, "font.size": 9, "axes.formatter.useoffset": False}
MAX_TICKS, MAX_PANELS = 30, 12
QUALITIES = (*SCORES, "description_length", "auc", "accuracy")


def plot_all(runs: pd.DataFrame, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    if runs.empty:
        return
    measures = [measure for measure in MEASURES if measure in runs and runs[measure].notna().any()]
    scales = length_scales(runs)
    for measure in measures:
        if measure == "description_length" and scales.nunique() > 1:
            for scale, own in runs.groupby(scales):
                _plot_measure(own, measure, folder, str(scale))
        elif measure != "blocks_found" or "prior" in runs:  # B is what priors can be compared by
            _plot_measure(runs, measure, folder)


def _plot_measure(runs: pd.DataFrame, measure: str, folder: Path, scale: str = "") -> None:
    settings = varying(runs)
    if settings.columns.empty:
        settings = runs[["replicate"]]
    data = settings.assign(**{measure: runs[measure].replace(np.inf, np.nan)}).dropna(
        subset=measure
    )
    stem = f"{measure}_{scale}" if scale else measure
    for x in settings:
        with matplotlib.rc_context(SETTINGS):
            figure = plot(data, measure, x)
            if scale:
                prior, _, sort = scale.partition("_")
                sort = (
                    sort
                    if sort == "" or sort.startswith(("layered", "attr"))
                    else f"{sort} weights"
                )
                figure.suptitle(f"prior = {prior}" + (f", {sort}" if sort else ""))
            _save(figure, folder / f"{stem}_vs_{x}")
    if measure in QUALITIES and "replicate" not in settings and "seconds" in runs:
        with matplotlib.rc_context(SETTINGS):
            figure = against_time(data.assign(seconds=runs["seconds"]), measure)
            _save(figure, folder / f"{stem}_vs_seconds")


def _save(figure: Figure, stem: Path) -> None:
    for suffix in ("png", "pdf"):
        with atomic_path(f"{stem}.{suffix}") as scratch:
            figure.savefig(scratch, dpi=130)
        figure.set_layout_engine("none")  # it is done, and takes most of the time


def against_time(data: pd.DataFrame, measure: str) -> Figure:
    """A point for each method or setting, and a panel for each graph, or else their mean."""
    settings = data.columns.drop([measure, "seconds"])
    labels = {}
    for part, own in (
        ("graph", settings.intersection(GRAPH_COLUMNS)),
        ("task", settings.difference(GRAPH_COLUMNS)),
    ):
        rows = (
            zip(*(_spelt(data[key]) for key in own), strict=True) if len(own) else [()] * len(data)
        )
        labels[part] = [", ".join(map(_label, own, row)) for row in rows]
    points = pd.DataFrame(labels, data.index).join(data[[measure, "seconds"]])
    if (graphs := points["graph"].nunique()) > MAX_PANELS:
        points["graph"], graphs = f"pooled over {graphs} graphs", 1
    tasks, summary = list(points["task"].unique()), summarise(points, ["graph", "task"])
    height = -(-graphs // 4)
    width = -(-graphs // height)
    figure = Figure((3 * width + 3, 2.5 * height + 0.8), layout="constrained")
    keys: Any = {}
    span = (
        max(summary["seconds_mean"].min(), 1e-6) / 3,
        max(summary["seconds_mean"].max(), 1e-6) * 3,
    )
    for place, (title, panel) in enumerate(summary.groupby("graph", sort=False), 1):
        axes = figure.add_subplot(height, width, place, xscale="log", title=title)
        for row in panel.to_dict("records"):
            style, colour = divmod(tasks.index(row["task"]), len(COLOURS))
            x, y = (row[f"{own}_mean"] for own in ("seconds", measure))
            reach = np.nan_to_num([[y - row[f"{measure}_low"]], [row[f"{measure}_high"] - y]])
            look: Any = {
                "color": COLOURS[colour],
                "marker": STYLES[style % len(STYLES)][0],
                "ls": "",
            }
            keys[row["task"]] = axes.errorbar(x, y, reach.clip(0), elinewidth=0.7, **look)
        axes.set(xlabel=MEASURES["seconds"], ylabel=MEASURES[measure], xlim=span)
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.tick_params(axis="x", which="minor", labelbottom=False)
        axes.spines[["top", "right"]].set_visible(False)
    if 1 < len(keys) <= len(COLOURS) * len(STYLES):
        figure.legend(keys.values(), keys, loc="outside right center", frameon=False)
    figure.supxlabel("Means, with 95% intervals", fontsize=8, color="0.35")
    return figure


def plot(data: pd.DataFrame, measure: str, x: str) -> Figure:
    """`data` has a column for `measure` and one for each setting."""
    others = data.columns.drop([measure, x])
    spelt = pd.DataFrame({setting: _spelt(data[setting]) for setting in others}, index=data.index)
    channels, pooled = arrange({s: spelt[s].nunique() for s in others if spelt[s].nunique() > 1})
    levels = {channel: list(spelt[setting].unique()) for channel, setting in channels.items()}
    position, ticks = _positions(data[x])
    points = pd.DataFrame({"x": position, measure: data[measure]})
    for channel in ("row", "column", "colour", "style"):
        points[channel] = pd.factorize(spelt[channels[channel]])[0] if channel in channels else 0
    summary = summarise(points, ["row", "column", "colour", "style", "x"]).sort_values("x")

    rows, columns = summary["row"].max() + 1, summary["column"].max() + 1
    figure = Figure((3.3 * columns + 2.6, 2.6 * rows + 1.0), layout="constrained")
    grid = figure.subplots(rows, columns, sharex=True, sharey=measure in SCORES, squeeze=False)
    for (row, column), panel in summary.groupby(["row", "column"]):
        _draw(grid[row, column], panel, measure, dodge=ticks is not None)
    for (row, column), axes in np.ndenumerate(grid):
        place = {"row": row, "column": column}
        title = [_label(channels[c], levels[c][i]) for c, i in place.items() if c in channels]
        axes.set_title("\n".join(title), fontsize=9)
        _scale_x(axes, summary["x"], ticks)
    for axes in grid[-1]:
        axes.set_xlabel(name(x))
    for axes in grid[:, 0]:
        axes.set_ylabel(MEASURES[measure])

    _legend(figure, channels, levels)
    counts = " to ".join(map(str, sorted({summary["runs"].min(), summary["runs"].max()})))
    note = "One run a point" if counts == "1" else f"Means of {counts} runs, with 95% intervals"
    pooling = f"\npooled over {', '.join(map(name, pooled))}" if pooled else ""
    figure.supxlabel(note + pooling, fontsize=8, color="0.35")
    return figure


def _spelt(values: pd.Series) -> pd.Series:
    codes, distinct = pd.factorize(values, use_na_sentinel=False)
    words = np.array([spell(value) for value in distinct.tolist()], dtype=object)
    return pd.Series(words[codes], index=values.index)


def _short(text: str) -> str:
    return text if len(text) <= 28 else "…" + text[-27:]


def _label(setting: str, value: str) -> str:
    return value if setting == "method" else f"{name(setting)} = {_short(value)}"


def _positions(values: pd.Series) -> tuple[Any, list[str] | None]:
    """Finite numbers go where they are; anything else is evenly spaced, with tick labels."""
    numeric = values.dtype.kind in "iuf"
    if numeric and np.isfinite(values).all():
        return values, None
    spelt = _spelt(values.sort_values() if numeric else values)
    codes, ticks = pd.factorize(spelt)
    return pd.Series(codes, index=spelt.index), list(ticks)


def _draw(axes: Axes, panel: pd.DataFrame, measure: str, dodge: bool) -> None:
    series = panel.groupby(["colour", "style"])
    for index, ((colour, style), line) in enumerate(series):
        marker, dashes = STYLES[style]
        shift = (index - (series.ngroups - 1) / 2) * min(0.08, 0.6 / series.ngroups) * dodge
        mean = line[f"{measure}_mean"]
        axes.errorbar(
            line["x"] + shift,
            mean,
            yerr=[(line[f"{measure}_{end}"] - mean).abs().fillna(0) for end in ("low", "high")],
            color=COLOURS[colour],
            marker=marker,
            markersize=4 if len(line) < 40 else 1,
            linestyle="none" if dodge else dashes,
            linewidth=1.2,
            elinewidth=0.7,
        )
    means = panel[f"{measure}_mean"]
    if measure in SCORES:
        axes.set_ylim(min(means.min(), 0) - 0.03, 1.03)
    elif 0 < 30 * means.min() < means.max():
        axes.set_yscale("log")
        axes.set_ylim(means.min() / 2, means.max() * 2)
        axes.yaxis.set_major_formatter("{x:g}")
    elif measure not in ("description_length", "r_hat", "auc"):
        axes.set_ylim(bottom=0)
    axes.spines[["top", "right"]].set_visible(False)


def _scale_x(axes: Axes, positions: pd.Series, ticks: list[str] | None) -> None:
    distinct = np.unique(positions)
    if ticks is not None:
        step = -(-len(ticks) // MAX_TICKS)
        labels = [_short(tick) for tick in ticks[::step]]
        slant: Any = {"rotation": 35, "ha": "right"} if sum(map(len, labels)) > 30 else {}
        axes.set_xticks(range(0, len(ticks), step), labels, **slant)
        axes.set_xlim(-0.5, len(ticks) - 0.5)
    elif len(distinct) > 2 and 0 < 30 * distinct[0] < distinct[-1]:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.tick_params(axis="x", which="minor", labelbottom=False)
    elif len(distinct) <= 6 and (np.diff(distinct) > np.ptp(distinct) / 8).all():
        axes.set_xticks(distinct, [spell(value) for value in distinct.tolist()])


def _legend(figure: Figure, channels: dict[str, str], levels: dict[str, list[str]]) -> None:
    handles = [
        Line2D([], [], color=colour, label=_label(channels["colour"], value))
        for colour, value in zip(COLOURS, levels.get("colour", []), strict=False)
    ]
    handles += [
        Line2D([], [], color="0.3", marker=mark, ls=dashes, label=_label(channels["style"], value))
        for (mark, dashes), value in zip(STYLES, levels.get("style", []), strict=False)
    ]
    if handles:
        figure.legend(handles=handles, loc="outside right center", frameon=False)
