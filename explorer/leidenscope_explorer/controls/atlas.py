"""The suggestion of a cortical atlas, where one fits, and the way to take it back."""

from functools import partial
from typing import Any

import panel_material_ui as pmui

from ..study.controller import Controller
from ..study.wording import about_atlas, atlas_title
from ..toolkit.markup import Text, notes
from ..toolkit.view import View

_BUTTON = {"size": "small", "sizing_mode": "stretch_width", "margin": (2, 10)}


class AtlasControl(View):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.follow(self._arrange, "open_count", "atlas")

    def _arrange(self) -> None:
        parts = []
        for match in self.state.data.dataset.atlas_matches:
            parts.append(Text("atlas-offer", notes(about_atlas(match)), margin=(6, 12, 2, 12)).panel)
            if match.fits:
                adds = "Add its coordinates, hemispheres, Yeo networks and surface. You can remove it again."
                parts.append(self._button(f"Use {match.title}", match.name, "outlined", adds))
        if (atlas := self.state.adjusting.atlas) is not None:
            parts.append(
                self._button(f"Remove {atlas_title(atlas)}", None, "text", "Go on without the atlas.")
            )
        if parts or self.panel.objects:
            self.panel.objects = parts

    def _button(self, label: str, atlas: Any, variant: str, description: str) -> Any:
        button = pmui.Button(label=label, variant=variant, description=description, **_BUTTON)
        self.on_input(button, partial(self._choose, atlas), "clicks")
        return button

    def _choose(self, atlas: Any, _clicks: int) -> None:
        self.controller.choose_atlas(atlas)
