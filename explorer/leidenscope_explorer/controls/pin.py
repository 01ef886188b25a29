"""The button that keeps a result for comparison."""

import panel_material_ui as pmui

from ..study.controller import Controller
from ..study.wording import explain
from ..toolkit.view import View


class PinButton(View):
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
        self.follow(self._show, "result", "pins")

    def _show(self) -> None:
        result = self.state.outcome.result
        pinned = result is not None and any(map(result.is_same, self.state.data.pins.values()))
        self.button.param.update(label="Pinned" if pinned else "Pin", disabled=pinned or result is None)

    def fail(self, error: Exception, source: object = None) -> None:
        self.state.outcome.message = explain(error)
