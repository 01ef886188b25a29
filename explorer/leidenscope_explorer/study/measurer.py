"""The slow work that a choice of display calls for: the AMI, the stability, and the force layout."""

from leidenscope.plotting.scene import Points

from .state.groups import SETTINGS
from .state.page_state import State
from .state.stability import measure_stability
from .wording import explain
from .worker import Task, Worker


class Measurer:
    """Watches one page's state, and computes what is needed to show its result in the chosen way.

    Its methods run on the event loop, and the jobs that they submit on other threads.
    """

    def __init__(self, state: State, worker: Worker) -> None:
        self._state = state
        self._measuring = worker.new_runner("slider", self._show_error)
        self._stability = worker.new_runner("background", self._show_error)
        self._layout = worker.new_runner("files", self._show_error)
        self._laid_out_for = 0  # `open_count` at the last force layout
        state.watch(self._compare_with_reference, "result", "reference")
        state.watch(self._compute_stability, "result", "color_by", "open_count", *SETTINGS)
        state.watch(self._compute_force_layout, "open_count", "layout")

    def _compare_with_reference(self, *_: object) -> None:
        """Measure the result again if it was measured against another reference than the chosen one."""
        state = self._state
        result, reference = state.outcome.result, state.data.reference
        if result is None or (result.reference and result.reference.partition) is reference:
            self._measuring.cancel()
            return
        self._measuring.submit(
            lambda _: result.measured_against(reference), lambda measured: state.update(result=measured)
        )

    def _compute_stability(self, *_: object) -> None:
        """Compute the stability of each node, if the nodes are coloured by it and it is not yet known."""
        state = self._state
        result, stability = state.current, state.outcome.stability
        is_known = stability is not None and result is not None and stability[0] is result.coloring
        if (
            state.display.color_by != "stability"
            or result is None
            or result.found_by == "preview"
            or is_known
        ):
            self._stability.cancel()
            return
        self._stability.submit(
            lambda task: measure_stability(result, task),
            lambda values: state.update(stability=(result.coloring, values)),
        )

    def _compute_force_layout(self, *_: object) -> None:
        """Compute the force layout when it is first chosen for the study on show."""
        state = self._state
        if self._laid_out_for == state.data.open_count:
            return
        self._layout.cancel()
        if state.display.layout != "force":
            return
        self._laid_out_for, dataset = state.data.open_count, state.data.dataset
        if dataset.cached_force_positions is not None:
            state.outcome.force_positions = dataset.cached_force_positions
            return

        def job(task: Task) -> Points:
            return dataset.force_positions(
                task.progress_callback(lambda done: state.update(force_progress=done))
            )

        self._layout.submit(job, lambda positions: state.update(force_positions=positions))

    def _show_error(self, error: Exception) -> None:
        self._state.outcome.message = explain(error)
