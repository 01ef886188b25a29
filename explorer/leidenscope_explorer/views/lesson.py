"""A lesson's text above the views, with buttons that set the controls."""

from collections import defaultdict
from typing import Any

import panel as pn
import panel_material_ui as pmui

from ..page.markup import Text, tag
from ..page.view import View
from ..study.lessons import figures_of, lessons
from ..study.state import SETTINGS, defaults
from ..study.visit import Visit


class LessonView(View):
    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self._figures: dict[str, str] = {}
        self.menu = pmui.MenuButton(
            label="Lessons",
            icon="school",
            items=[{"label": lesson.title, "lesson": name} for name, lesson in lessons().items()],
            variant="text",
            sx={"color": "white"},
            margin=(0, 4),
            description="Short guided tours. Your own work stays listed under Network.",
        )
        self.menu.on_click(
            lambda item: (
                self.guarded(self._go, item["lesson"], 0)
                if isinstance(item, dict) and "lesson" in item
                else None
            )
        )
        self._card: Any = None
        self._figures_of: object = None
        self.follow(self._show, "lesson", "lesson_step", "result")

    def _build(self) -> None:
        self._text = Text("lesson-text", margin=(8, 12))
        small = {"size": "small", "align": "center", "margin": (0, 3)}
        self._back = pmui.Button(label="Back", variant="text", description="The previous step.", **small)
        self._next = pmui.Button(label="Next", color="primary", description="The next step.", **small)
        close = pmui.Button(
            label="Close", variant="text", description="Leave the lesson and keep its settings.", **small
        )
        styles = {"background": "rgba(18, 137, 158, 0.12)", "border-radius": "8px"}
        self._card = pn.Row(
            self._text.panel,
            self._back,
            self._next,
            close,
            sizing_mode="stretch_width",
            margin=(0, 0, 8, 0),
            styles=styles,
        )
        self.add(self._card)
        self.on_input(self._back, lambda _: self._go(self.state.lesson, self.state.lesson_step - 1), "clicks")
        self.on_input(self._next, lambda _: self._go(self.state.lesson, self.state.lesson_step + 1), "clicks")
        self.on_input(close, lambda _: self.state.param.update(lesson="", lesson_step=0), "clicks")

    def _go(self, name: str, index: int) -> None:
        steps = lessons()[name].steps
        if 0 <= index < len(steps):
            changes = {"tab": "Overview", **steps[index].changes, "lesson": name, "lesson_step": index}
            self.visit.open_example(steps[index].origin, changes, afresh=True)

    def _show(self) -> None:
        state = self.state
        if state.lesson and self._card is None:
            self._build()
        if self._card is not None:
            self._card.visible = bool(state.lesson)
        if not state.lesson:
            return
        lesson = lessons()[state.lesson]
        index = min(state.lesson_step, len(lesson.steps) - 1)
        step = lesson.steps[index]
        self._back.disabled, self._next.disabled = index == 0, index == len(lesson.steps) - 1
        # The text describes the step's own settings, so it keeps its figures once the user moves on.
        if self._figures_of != (shown := (state.opened, state.lesson, index)):
            self._figures_of, self._figures = shown, {}
        if (result := state.current) is not None:
            wanted = defaults(*SETTINGS) | dict(step.changes)
            if not self._figures or all(result.settings[name] == wanted[name] for name in SETTINGS):
                self._figures = figures_of(result)
        title = tag("b", f"{lesson.title}, {index + 1} of {len(lesson.steps)}. ")
        self._text.show(
            tag("div", title, step.text.format_map(defaultdict(lambda: "…", self._figures)), css="lesson")
        )
