"""A lesson's text above the views, with buttons that set the controls."""

from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from ..study.controller import Controller
from ..study.state.groups import LESSON, SETTINGS
from ..study.state.lessons import lessons
from ..toolkit.markup import Text, tag
from ..toolkit.view import View


class LessonView(View):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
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
        self.follow(self._show, *LESSON, *SETTINGS, "result", "refusal", "color_by")

    def _build(self) -> None:
        self._text = Text("lesson-text", margin=(8, 12))
        small = {"size": "small", "align": "center", "margin": (0, 3)}
        self._back = pmui.Button(label="Back", variant="text", description="The previous step.", **small)
        self._reset = pmui.Button(label="Reset", variant="text", description="This step, as it was.", **small)
        self._next = pmui.Button(label="Next", color="primary", description="The next step.", **small)
        close = pmui.Button(
            label="Close",
            variant="text",
            description="Leave the lesson. Your own settings return, if you had any.",
            **small,
        )
        self._card = pn.Row(
            pn.Column(self._text.panel, sizing_mode="stretch_width", margin=0, styles={"flex": "1 1 300px"}),
            pn.Row(self._back, self._reset, self._next, close, align="center", margin=(4, 2)),
            sizing_mode="stretch_width",
            margin=(0, 0, 8, 0),
            styles={"background": "rgba(18, 137, 158, 0.12)", "border-radius": "8px", "flex-wrap": "wrap"},
        )
        self.add(self._card)
        for button, steps in ((self._back, -1), (self._reset, 0), (self._next, 1)):
            self.on_input(button, partial(self._move, steps), "clicks")
        self.on_input(close, lambda _: self.controller.close_lesson(), "clicks")

    def _move(self, steps: int, _clicks: int) -> None:
        if steps == 0:
            self.controller.give_up_exact()
        self._go(self.state.teaching.lesson, self.state.teaching.lesson_step + steps)

    def _go(self, name: str, index: int) -> None:
        steps = lessons()[name].steps
        index = min(max(index, 0), len(steps) - 1)
        changes = {"tab": "Overview", **steps[index].changes, "lesson": name, "lesson_step": index}
        self.controller.open_example(steps[index].origin, changes, afresh=True)

    def _show(self) -> None:
        state = self.state
        if state.teaching.lesson and self._card is None:
            self._build()
        if self._card is not None:
            self._card.visible = bool(state.teaching.lesson)
        if not state.teaching.lesson:
            return
        lesson = lessons()[state.teaching.lesson]
        index = min(state.teaching.lesson_step, len(lesson.steps) - 1)
        step = lesson.steps[index]
        self._back.disabled, self._next.disabled = index == 0, index == len(lesson.steps) - 1
        self._reset.visible = not step.is_on_show(state)
        title = tag("b", f"{lesson.title}, {index + 1} of {len(lesson.steps)}. ")
        self._text.show(tag("div", title, step.text_for(state), css="lesson"))
