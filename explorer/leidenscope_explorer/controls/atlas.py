"""The choice of a cortical atlas, for a network whose nodes could be its parcels."""

from typing import Any

import panel_material_ui as pmui

from ..study.controller import Controller
from ..study.wording import atlas_title, describe_atlas_match
from ..toolkit.markup import HtmlPane, notes
from ..toolkit.view import View

_BUTTON_STYLE = {"size": "small", "sizing_mode": "stretch_width", "margin": (2, 10)}
_USE_TOOLTIP = "Add its coordinates, hemispheres, Yeo networks and surface. You can remove it again."


class AtlasControl(View):
    """A note on each atlas that the nodes resemble, with a button to use it if it fits.

    While an atlas is in use, a button removes it. For most networks the control is empty.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.follow(self._show_suggestions, "open_count", "atlas")

    def _show_suggestions(self) -> None:
        parts = []
        for match in self.state.data.dataset.atlas_matches:
            parts.append(
                HtmlPane("atlas-offer", notes(describe_atlas_match(match)), margin=(6, 12, 2, 12)).panel
            )
            if match.fits:
                parts.append(self._make_button(f"Use {match.title}", match.name, "outlined", _USE_TOOLTIP))
        if (in_use := self.state.adjusting.atlas) is not None:
            label = f"Remove {atlas_title(in_use)}"
            parts.append(self._make_button(label, None, "text", "Go on without the atlas."))
        if parts or self.panel.objects:
            self.panel.objects = parts

    def _make_button(self, label: str, atlas: Any, variant: str, tooltip: str) -> Any:
        button = pmui.Button(label=label, variant=variant, description=tooltip, **_BUTTON_STYLE)
        self.on_input(button, lambda _: self.controller.choose_atlas(atlas), "clicks")
        return button
