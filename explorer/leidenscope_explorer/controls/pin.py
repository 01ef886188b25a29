"""The button that keeps a result for comparison."""

import panel_material_ui as pmui

from ..study.controller import Controller
from ..study.wording import explain
from ..toolkit.view import View


class PinButton(View):
    """Pins the result on show, so that the Compare tab lists it. It reads "Pinned" once that is done.

    Attributes:
        button: The only widget. The page puts it beside the tabs, and does not show `panel`.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.button = pmui.Button(
            label="Pin",
            variant="outlined",
            size="small",
            align="center",
            margin=(0, 6),
            description="Keep this result, to set it beside another under Compare.",
        )
        self.on_input(self.button, lambda _: controller.pin(), "clicks")
        self.follow(self._update_button, "result", "pins")

    def _update_button(self) -> None:
        result = self.state.result_to_keep
        is_pinned = result is not None and any(map(result.is_same, self.state.data.pins.values()))
        self.button.param.update(label="Pinned" if is_pinned else "Pin", disabled=is_pinned or result is None)

    def show_error(self, error: Exception, source: object = None) -> None:
        """Show the error in the status line, as a button has no room for one."""
        self.state.outcome.message = explain(error)
