"""The suggestion of a cortical atlas, where one fits, and the way to take it back."""

from functools import partial
from typing import Any

import panel_material_ui as pmui

from ..page.markup import Text, notes
from ..page.view import View
from ..study.visit import Visit
from ..study.wording import about_atlas, atlas_title

_BUTTON = {"size": "small", "sizing_mode": "stretch_width", "margin": (2, 10)}


class AtlasControl(View):
    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.follow(self._arrange, "opened", "atlas")

    def _arrange(self) -> None:
        parts = []
        for offer in self.state.document.atlas_offers:
            parts.append(Text("atlas-offer", notes(about_atlas(offer)), margin=(6, 12, 2, 12)).panel)
            if offer.fits:
                adds = "Add its coordinates, hemispheres, Yeo networks and surface. You can remove it again."
                parts.append(self._button(f"Use {offer.title}", offer.name, "outlined", adds))
        if (atlas := self.state.atlas) is not None:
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
        self.visit.choose_atlas(atlas)
