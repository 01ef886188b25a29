"""“How good is this?”: the exact solver, in the background."""

import math
import threading
from typing import Any, NamedTuple

import panel as pn
import panel_material_ui as pmui

import leidenscope as ls
from leidenscope.errors import counted

from ..study.controller import Controller
from ..study.display.exact_partition import under_rules
from ..study.state.groups import SETTINGS
from ..study.state.search_options import exact_solver_settings, has_rules, is_steered
from ..study.worker import Task
from ..toolkit.markup import HtmlPane, tag
from ..toolkit.view import View

_TIME_LIMIT = 30  # seconds
_TOLERANCE = 1e-8  # modularities this close count as equal


class _ProofStatus(NamedTuple):
    """What the line about the proof says."""

    chip: str
    sentence: str
    offers_partition: bool = False  # whether the user can take the solver's partition


_PROVING = _ProofStatus(
    "Proving", "The exact solver is looking for a better partition, and for a bound on the best."
)


class _AnyEvent:
    """A `cancel` for the library that is set as soon as one of several events is."""

    def __init__(self, *events: Any) -> None:
        self._events = events

    def is_set(self) -> bool:
        return any(event.is_set() for event in self._events)


class ProofView(View):
    """A line that says how far the result can be from the best partition in the range.

    It appears when the user asks for a proof, and goes when a setting changes. The user can stop the solver
    early, take its partition if that is better, and go back to the search's.

    Attributes:
        button: Starts the solver. The page puts it beside the tabs.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._runner = self.new_runner("proofs")
        self._stop_requested = threading.Event()
        self._proof: ls.ExactResult | None = None
        self.button = pmui.Button(
            label="How good is this?",
            variant="outlined",
            size="small",
            align="center",
            margin=0,
            description=(
                f"Spend up to {_TIME_LIMIT} seconds on proving how close to the best this result is."
            ),
        )
        self._row: Any = None
        self.on_input(self.button, lambda _: self._start_solver(), "clicks")
        self.follow(self._discard_proof, "dataset", *SETTINGS)
        self.follow(self._show_proof, "result")

    def _build_row(self) -> None:
        self._text = HtmlPane("proof")
        self._bar = pmui.LinearProgress(value=0, max=100, width=140, align="center", variant="determinate")
        small = {"variant": "outlined", "size": "small", "align": "center", "margin": (0, 0, 0, 6)}
        self._stop_button = pmui.Button(
            label="Stop", description="End now, with what has been proved so far.", **small
        )
        self._use_button = pmui.Button(
            label="Use the better partition", description="Show the exact solver's partition.", **small
        )
        self._undo_button = pmui.Button(
            label="Back to the search's", description="Forget the exact solver's partition.", **small
        )
        buttons = (self._stop_button, self._use_button, self._undo_button)
        self._row = pn.Row(self._text.panel, self._bar, *buttons, sizing_mode="stretch_width", margin=0)
        self.add(self._row)
        self.on_input(self._stop_button, lambda _: self._stop_requested.set(), "clicks")
        self.on_input(self._use_button, lambda _: self._use_solver_partition(), "clicks")
        self.on_input(self._undo_button, lambda _: self.controller.discard_exact_partition(), "clicks")

    def show_error(self, error: Exception, source: object = None) -> None:
        """Show the error in place of the proof."""
        self._discard_proof()
        super().show_error(error, source)

    def _discard_proof(self) -> None:
        self._runner.cancel()
        self._proof = None
        if self._row is not None:
            self._row.visible = False
        self.clear_error()

    def _start_solver(self) -> None:
        self._discard_proof()
        network, options = self.state.data.dataset.network, exact_solver_settings(self.state.settings())
        # Stop keeps what has been proved so far, whereas a cancelled task's answer is thrown away.
        stop_requested = self._stop_requested = threading.Event()
        if self._row is None:
            self._build_row()
        self._bar.value = 0
        self._show_status(_PROVING, is_running=True)

        def show_progress(done: float) -> None:
            self._bar.value = round(100 * done)

        def solve(task: Task) -> ls.ExactResult:
            progress, cancel = task.progress_callback(show_progress), _AnyEvent(stop_requested, task)
            return ls.solve_exact(
                network, **options, time_limit=_TIME_LIMIT, progress=progress, cancel=cancel
            )

        def finish(proof: ls.ExactResult) -> None:
            self._proof = proof
            self._show_proof()

        self._runner.submit(solve, finish)

    def _show_proof(self) -> None:
        result = self.state.current
        if self._proof is not None and result is not None:
            allows_pieces = result.settings["pieces"] == "allow"
            if has_rules(result.settings):
                allowed = under_rules(self._proof.partition, result)
                self._show_status(_judge_under_rules(result.partition, self._proof, allowed))
            else:
                self._show_status(_judge(result.partition, self._proof, allows_pieces))

    def _show_status(self, status: _ProofStatus, is_running: bool = False) -> None:
        result = self.state.current
        if is_running:
            tone = ""
        elif result is not None and not result.partition.in_range:
            tone = "warning"
        else:
            tone = "good"
        self._text.show(tag("div", tag("span", status.chip, css=f"chip {tone}"), status.sentence, css="line"))
        self._undo_button.visible = not is_running and result is not None and result.found_by == "exact"
        self._bar.visible = self._stop_button.visible = is_running
        self._use_button.visible = status.offers_partition
        self._row.visible = True

    def _use_solver_partition(self) -> None:
        result = self.state.current
        if self._proof is None or result is None:
            return
        best = self._proof.partition
        if (allowed := under_rules(best, result) if is_steered(result.settings) else best) is not None:
            self.controller.use_exact_partition(allowed)


def _judge(shown: ls.Partition, proof: ls.ExactResult, allows_pieces: bool) -> _ProofStatus:
    """Say how the partition on show compares with the solver's partition and with its upper bound.

    The solver knows nothing of pieces. Its bound holds all the same if the user does not allow them, but its
    partition is then not offered if it cuts off more nodes.
    """
    best, bound = proof.partition, proof.upper_bound
    scope = "in this range" if allows_pieces else "in this range, even with communities in pieces,"
    sentence = f"No partition {scope} has a modularity above {bound:.4f}."
    is_better = best.modularity > shown.modularity + _TOLERANCE or not shown.in_range
    if is_better and not allows_pieces and best.cut_off > shown.cut_off:
        is_better = False
        sentence += (
            f" The best that the solver found, {best.modularity:.4f}, is in pieces: it cuts off "
            f"{counted(best.cut_off, 'node')}, against {shown.cut_off:,}. Yours may be the best that "
            "cuts off so few. To see the other, allow pieces and ask again."
        )
    elif is_better:
        sentence += f" The solver found one with {best.modularity:.4f}."

    if not shown.in_range:
        return _ProofStatus("Out of range", sentence, offers_partition=True)
    if bound - shown.modularity <= _TOLERANCE:
        return _ProofStatus("Optimal", "Proven: no partition in this range has a higher modularity.")
    return _ProofStatus(_describe_gap(shown, bound), sentence, offers_partition=is_better)


def _judge_under_rules(
    shown: ls.Partition, proof: ls.ExactResult, allowed: ls.Partition | None
) -> _ProofStatus:
    """Say how a partition compares with a bound that leaves out its rules, and so holds under them too.

    `allowed` is the solver's partition if that happens to meet the rules. No other is offered.
    """
    bound = proof.upper_bound
    if shown.in_range and bound - shown.modularity <= _TOLERANCE:
        sentence = "Proven: even without your rules, no partition in this range has a higher modularity."
        return _ProofStatus("Optimal", sentence)
    sentence = (
        f"The solver leaves out your rules. Without them, no partition in this range is above {bound:.4f}."
    )
    is_better = allowed is not None and (
        allowed.modularity > shown.modularity + _TOLERANCE or not shown.in_range
    )
    if is_better:
        sentence += f" It found one with {proof.partition.modularity:.4f} that meets them."
    elif shown.in_range:
        sentence += " Yours may be the best that meets them."
    chip = _describe_gap(shown, bound) if shown.in_range else "Breaks the limits"
    return _ProofStatus(chip, sentence, offers_partition=is_better)


def _describe_gap(shown: ls.Partition, bound: float) -> str:
    gap = (bound - shown.modularity) / max(abs(bound), abs(shown.modularity))
    percent = math.ceil(gap * 1000) / 10  # rounded up to one decimal, so that the claim stays true
    return f"Within {percent:.1f}% of the best possible"
