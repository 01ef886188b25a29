"""The choice of the start: the communities from which a search continues."""

import leidenscope as ls
from leidenscope.settings import OPTIONS

from ..study.controller import Controller
from ..study.display.starts import StartChoice, describe_start, start_choices, start_from
from ..study.state.groups import SETTINGS
from ..toolkit.markup import HtmlPane, folded_notes
from ..toolkit.view import View
from ..toolkit.widgets import WIDE, Dropdown
from .partition_file import PartitionFileControl


class StartControl(View):
    """A drop-down of all that a search can start from, and a button to start from a file.

    A note says how the start itself scores, and which limits and rules it breaks.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._runner = self.new_runner("pictures")
        self._dropdown = Dropdown(
            self,
            self._choose,
            label=OPTIONS["start"].label,
            description="Today's groups, which the search then changes only as far as you allow.",
            **WIDE,
        )
        self._notes = HtmlPane("start-notes", margin=(2, 12))
        self._file = PartitionFileControl(controller, self._start_from_file, "Start from a file…", "start")
        self.add(self._dropdown.widget, self._notes.panel, self.add_child(self._file))
        self.follow(self._show_choices, "start", "pins", "references", "dataset")
        self.follow(self._score_start, "dataset", *(set(SETTINGS) - {"max_moves", "seed"}))

    def _choose(self, choice: StartChoice) -> None:
        try:
            options, coloring = start_from(choice, self.state, self.controller.snapshot)
            if coloring is not None:
                self.controller.keep_colors_of_start(coloring)
            label = "Remove the start" if choice.kind == "nothing" else "Choose a start"
            self.controller.editor.change_rules(label, **options)
        finally:  # "The result on show" is an action, and the drop-down must say what the start now is
            self.run_refresh(self._show_choices)

    def _start_from_file(self, partition: ls.Partition, name: str) -> None:
        """Keep the file among the references, so that it stays on offer, but do not choose it there."""
        reference_name = self.state.data.reference_name
        self.controller.add_reference(partition, name)
        self.controller.choose_reference(reference_name)
        self.run_action(self._choose, StartChoice("reference", name))

    def _show_choices(self) -> None:
        choices, current = start_choices(self.state, self.controller.snapshot)
        self._dropdown.set_options([(choice.label, choice) for choice in choices], current)

    def _score_start(self) -> None:
        dataset, settings = self.state.data.dataset, self.state.settings() | {"max_moves": None}
        if settings["start"] is None:
            self._runner.cancel()
            self._notes.show(None)
            return

        def describe(_: object) -> list[str]:
            try:
                return describe_start(dataset, settings)
            except ls.InputError:  # the status line says why these settings cannot be used
                return []

        self._runner.submit(describe, lambda sentences: self._notes.show(folded_notes(*sentences)))
