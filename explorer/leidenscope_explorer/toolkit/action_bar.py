"""Rows of small buttons that come and go. `action_bar.js` draws them.

All of them are one component, because each of Panel's adds to the time that a change takes to show.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import param
from panel.custom import JSComponent

from ..assets import read_asset


class MenuItem(NamedTuple):
    """One entry of a button's menu. `value` is passed to the action, and `note` stands beside the text."""

    value: int | None
    text: str
    color: str = ""
    note: str = ""


class Action(NamedTuple):
    """One button.

    Attributes:
        label: Its text, which no other button of the bar has.
        run: Called on a click, with the chosen item's value if there is a menu. None disables the button.
        help: Its tooltip.
        menu: The items that a click opens.
        is_pressed: For a button that switches something on and off, whether that is on.
        is_main: Whether it stands out as the likely next step.
        shortcut: "undo" or "redo" gives it the usual keys for that, anywhere on the page.
    """

    label: str
    run: Callable[..., object] | None
    help: str = ""
    menu: Sequence[MenuItem] | None = None
    is_pressed: bool | None = None
    is_main: bool = False
    shortcut: str = ""


class ActionRow(NamedTuple):
    """Buttons, after a title that says what they apply to, which may have a swatch of a colour."""

    actions: Sequence[Action]
    title: str = ""
    color: str = ""


class ActionBar(JSComponent):
    """Shows rows of buttons, and takes no room without any. Users' text stays text in it.

    `on_action` is called with the `run` of the button that was used, followed by its arguments.
    """

    label = param.String(doc="The bar's name for a screen reader.")
    rows = param.List([], doc="All that the browser needs to draw the buttons.")

    _esm = read_asset("toolkit/action_bar.js")
    _stylesheets = [read_asset("toolkit/action_bar.css")]  # noqa: RUF012

    def __init__(self, on_action: Callable[..., None], **options: Any) -> None:
        super().__init__(**{"margin": 0, **options})  # type: ignore[no-untyped-call]
        self._on_action = on_action
        self._actions: dict[str, Action] = {}

    def fill(self, *rows: ActionRow) -> None:
        """Replace the buttons. Rows without any are left out."""
        self._actions = {action.label: action for row in rows for action in row.actions}
        self.rows = [
            {"title": row.title, "color": row.color, "actions": [_for_browser(each) for each in row.actions]}
            for row in rows
            if row.actions
        ]

    def _handle_msg(self, message: Any) -> None:
        """Act on a click, unless its button has gone meanwhile."""
        action = self._actions.get(message["label"])
        if action is not None and action.run is not None:
            self._on_action(action.run, *([] if action.menu is None else [message["value"]]))


def _for_browser(action: Action) -> dict[str, Any]:
    return {
        "label": action.label,
        "help": action.help,
        "isEnabled": action.run is not None,
        "menu": None if action.menu is None else [item._asdict() for item in action.menu],
        "isPressed": action.is_pressed,
        "isMain": action.is_main,
        "shortcut": action.shortcut,
    }
