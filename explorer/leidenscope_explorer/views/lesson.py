"""The guided lessons."""

from typing import Any

import panel as pn
import panel_material_ui as pmui

from ..study.controller import Controller
from ..study.state.groups import LESSON, SETTINGS
from ..study.state.lessons import lessons
from ..toolkit.markup import HtmlPane, tag
from ..toolkit.view import View


class LessonView(View):
    """A card above the other views, with the text of the open lesson's step.

    Back and Next go to another step, which opens its example and sets the controls. Reset appears once the
    user has changed something. The card is built when the first lesson is opened.

    Attributes:
        menu: The list of lessons, which the page puts in its header.
    """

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
        self.menu.on_click(self._start_lesson)
        self._card: Any = None
        self.follow(self._show_step, *LESSON, *SETTINGS, "result", "refusal", "color_by")

    def _build_card(self) -> None:
        self._text = HtmlPane("lesson-text", margin=(8, 12))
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
        self.on_input(self._back, lambda _: self._move_by(-1), "clicks")
        self.on_input(self._reset, lambda _: self._reset_step(), "clicks")
        self.on_input(self._next, lambda _: self._move_by(1), "clicks")
        self.on_input(close, lambda _: self.controller.close_lesson(), "clicks")

    def _start_lesson(self, menu_item: object) -> None:
        if isinstance(menu_item, dict) and "lesson" in menu_item:
            self.run_action(self._open_step, menu_item["lesson"], 0)

    def _move_by(self, steps: int) -> None:
        teaching = self.state.teaching
        self._open_step(teaching.lesson, teaching.lesson_step + steps)

    def _reset_step(self) -> None:
        self.controller.discard_exact_partition()
        self._move_by(0)

    def _open_step(self, lesson_name: str, index: int) -> None:
        steps = lessons()[lesson_name].steps
        index = min(max(index, 0), len(steps) - 1)
        changes = {"tab": "Overview", **steps[index].changes, "lesson": lesson_name, "lesson_step": index}
        self.controller.opener.open_example(steps[index].origin, changes, from_defaults=True)

    def _show_step(self) -> None:
        teaching = self.state.teaching
        if teaching.lesson and self._card is None:
            self._build_card()
        if self._card is not None:
            self._card.visible = bool(teaching.lesson)
        if not teaching.lesson:
            return
        lesson = lessons()[teaching.lesson]
        last = len(lesson.steps) - 1
        index = min(teaching.lesson_step, last)
        step = lesson.steps[index]
        self._back.disabled = index == 0
        self._next.disabled = index == last
        self._reset.visible = not step.is_on_show(self.state)
        title = tag("b", f"{lesson.title}, {index + 1} of {len(lesson.steps)}. ")
        self._text.show(tag("div", title, step.text_for(self.state), css="lesson"))
