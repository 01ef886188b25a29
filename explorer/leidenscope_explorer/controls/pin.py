"""The button that keeps a result for comparison."""

import panel_material_ui as pmui

from ..page.view import Context, View

_MOST_PINS = 20


class PinButton(View):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.button = pmui.Button(
            label="Pin",
            variant="outlined",
            size="small",
            align="center",
            margin=(0, 6),
            description="Keep this result, to set it beside another under Compare.",
        )
        self.on_input(self.button, lambda _: self._pin(), "clicks")
        self.follow(self._show, "result", "pins")

    def _show(self) -> None:
        result = self.state.result
        pinned = result is not None and any(pin.found is result.found for pin in self.state.pins.values())
        self.button.param.update(label="Pinned" if pinned else "Pin", disabled=pinned or result is None)

    def _pin(self) -> None:
        state = self.state
        if len(state.pins) >= _MOST_PINS:
            state.message = f"{_MOST_PINS} results are pinned already. Unpin one under Compare."
        elif state.result is not None:
            described = state.result.describe()
            names = (described, *(f"{described} ({copy})" for copy in range(2, _MOST_PINS + 2)))
            state.pins = {**state.pins, next(name for name in names if name not in state.pins): state.result}
