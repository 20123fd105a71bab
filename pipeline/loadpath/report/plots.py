"""Charts, as SVG."""

import io
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from loadpath.arrays import Floats
from loadpath.mesh.quality import LEAST_MEAN_QUALITY

_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"]  # Okabe and Ito
_DASHES = ["-", "--", "-.", ":", "-", "--", "-."]
_STYLE: Any = {
    "axes.prop_cycle": cycler(color=_COLOURS, linestyle=_DASHES),
    "axes.grid": True, "axes.axisbelow": True, "grid.color": "#e3e6ea", "axes.spines.top": False,
    "axes.spines.right": False, "font.size": 10, "legend.frameon": False, "svg.hashsalt": "loadpath",
    "svg.fonttype": "none", "text.parse_math": False,
}  # fmt: skip


def _chart(x_label: str, y_label: str) -> Any:
    figure = Figure(figsize=(5.5, 3.6))
    figure.subplots_adjust(0.14, 0.14, 0.97, 0.87)
    return figure.add_subplot(xlabel=x_label, ylabel=y_label)


def _svg(axes: Any) -> bytes:
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, fontsize=9, borderaxespad=0, columnspacing=1)
    buffer = io.BytesIO()
    axes.figure.savefig(buffer, format="svg", metadata={"Date": None, "Creator": None})
    return buffer.getvalue()


@mpl.rc_context(_STYLE)
def lines(
    x_label: str, x: Floats, y_label: str, series: dict[str, Floats], limit: tuple[str, float] | None = None
) -> bytes:
    axes = _chart(x_label, y_label)
    few = len(x) < 10
    for label, values in series.items():
        axes.plot(x, values, label=label if len(series) > 1 else None, marker="o" if few else None)
    if few or min(values.min() for values in series.values()) > 0.999 * max(values.max() for values in series.values()):
        axes.update_datalim([(x[0], 0)])  # or a small change would fill the chart
    if limit:
        highest = max(values.max() for values in series.values())
        if limit[1] < 3 * highest:  # a distant limit would flatten the curve
            axes.axhline(limit[1], color=_COLOURS[1], linestyle="--", label=limit[0])
        axes.update_datalim([(x[0], 0)])
    axes.margins(x=0.05 * few)
    return _svg(axes)


@mpl.rc_context(_STYLE)
def paths(unit: str, points: dict[str, tuple[Floats, Floats]], bars: Sequence[Sequence[str]]) -> bytes:
    """Each point's path, and the links between them at the first step."""
    axes = _chart(f"x, {unit}", f"y, {unit}")
    for bar in bars:
        axes.plot(*np.transpose([(points[p][0][0], points[p][1][0]) for p in bar]), "o-", color="#55606b", markersize=4)
    for number, (name, (x, y)) in enumerate(points.items()):
        axes.plot(x, y)
        axes.annotate(name, (x[0], y[0]), xytext=(5, 5 if number % 2 else -12), textcoords="offset points", fontsize=9)
    axes.margins(0.15)
    axes.set_aspect("equal", "datalim")
    return _svg(axes)


@mpl.rc_context(_STYLE)
def quality_histogram(counts: Sequence[int], mean: float) -> bytes:
    axes = _chart("Element Quality", "Share of the elements, %")
    width = 1 / len(counts)
    axes.bar(
        np.arange(len(counts)) * width, 100 * np.array(counts) / sum(counts), width, align="edge", edgecolor="white"
    )
    axes.axvline(mean, color="black", label=f"mean {mean:.3f}")
    axes.axvline(LEAST_MEAN_QUALITY, color=_COLOURS[1], linestyle="--", label=f"least mean {LEAST_MEAN_QUALITY}")
    axes.set_xlim(0, 1.005)
    return _svg(axes)
