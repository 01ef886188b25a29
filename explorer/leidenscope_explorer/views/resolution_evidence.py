"""What the charts against resolution show of the fitted resolution: its mark, and the evidence for it."""

from typing import TYPE_CHECKING, Any

from ..study.numbers import format_number
from ..toolkit.charts import chart
from ..toolkit.style import ACCENT_COLOR, FIT_COLOR, RANGE_COLOR

if TYPE_CHECKING:  # it loads Numba
    from leidenscope.search.fitting import ResolutionFit, Trial

EVIDENCE_AXIS = "Evidence (nats)"
_MARGIN = 0.12  # above and below the curve, as a share of its height


def mark_layers() -> dict[str, Any]:
    """Return the layers of the mark: a dotted line and its label."""
    return {
        "fitted": chart.segments(line_dash="dotted", line_width=2),
        "fitted-label": chart.texts(FIT_COLOR, text_align="left", text_baseline="top"),
    }


def draw_mark(target: chart.Chart, fit: "ResolutionFit | None", bottom: float, top: float) -> None:
    """Mark the fitted resolution from the bottom of a chart to its top, if the network supports one."""
    if fit is None or not fit.is_supported:
        target.clear("fitted", "fitted-label")
        return
    at = [fit.resolution]
    target.fill("fitted", x0=at, x1=at, y0=[bottom], y1=[top], color=FIT_COLOR, alpha=1)
    target.fill("fitted-label", x=at, y=[top], text=[f" fitted {format_number(fit.resolution)}"])


def evidence_span(fit: "ResolutionFit | None") -> tuple[float, float]:
    """Return the ends of the axis for the evidence. There is more room above, for the mark's label."""
    values = [trial.evidence for trial in fit.trials] if fit is not None and fit.trials else [0.0]
    margin = _MARGIN * (max(values) - min(values)) or 1.0
    return min(values) - margin, max(values) + 3 * margin


def draw_evidence(target: chart.Chart, fit: "ResolutionFit | None") -> None:
    """Draw the evidence at each resolution that the fit tried."""
    target.clear("plain", "range", "points")
    if fit is None or not fit.trials:
        return
    trials = fit.trials
    resolutions, evidence = [trial.resolution for trial in trials], [trial.evidence for trial in trials]
    target.fill("range", xs=[resolutions], ys=[evidence])
    target.fill(
        "points",
        x=resolutions,
        y=evidence,
        color=[RANGE_COLOR if trial.is_forced else ACCENT_COLOR for trial in trials],
        alpha=1,
        size=7,
        series="With your range",
        resolution=list(map(format_number, resolutions)),
        detail=list(map(_tooltip_text, trials)),
    )


def evidence_legend(fit: "ResolutionFit | None") -> list[tuple[str, str]]:
    """Return the legend of the evidence, which is empty unless some of its dots have the second colour."""
    if fit is not None and any(trial.is_forced for trial in fit.trials):
        return [(RANGE_COLOR, "sizes forced by the range")]
    return []


def _tooltip_text(trial: "Trial") -> str:
    text = f"{trial.n_communities:,} communities, evidence {trial.evidence:,.0f} nats"
    return f"{text}. The range forces their sizes." if trial.is_forced else text
