"""The page's colours, its theme, and its layout on a phone."""

from ..assets import read_asset
from ..patches.panel_material_ui import scrolling_main_area

ACCENT_COLOR = "#12899e"  # results within the range
PLAIN_COLOR = "#8a9099"  # plain Leiden
FIT_COLOR = "#b0559b"  # marks the fitted resolution
RANGE_COLOR = "#e0a030"  # the chosen range
BROKEN_COLOR = "#d6372e"  # marks what breaks the range or a rule
NEUTRAL_COLOR = "#7d858f"  # lines and letters that must show on white and on black

_PHONE = "@media (max-width: 599px)"  # the width at which the sidebar becomes a drawer


def background_color(dark: bool) -> str:
    return "#121212" if dark else "#ffffff"


def text_color(dark: bool) -> str:
    return "#e8eaed" if dark else "#1d2329"


def result_opacity(has_no_result: bool) -> dict[str, str]:
    """Return the styles of a part that shows a result, which is faded while there is none.

    `connection.js` also fades it, through the variable, while a search keeps the page waiting.
    """
    return {"opacity": "0.4" if has_no_result else "var(--result-opacity, 1)"}


def phone_stylesheet(declarations: str) -> str:
    """Return a style sheet that applies these CSS declarations to a component, on a phone only."""
    return f"{_PHONE} {{ :host {{ {declarations} }} }}"


def stack_on_phone(height: str = "auto") -> str:
    """Return a style sheet that stacks parts on a phone, where they cannot share the window."""
    return phone_stylesheet(
        f"flex: none !important; flex-direction: column !important; height: {height} !important; "
        "max-height: none !important; width: 100%; min-width: 0 !important; margin-right: 0 !important"
    )


# Material UI's page clips content that stretches to the window, but on a phone the parts are stacked.
PHONE_SCROLLING = {_PHONE: scrolling_main_area()}

_COMMON_THEME = {
    "typography": {
        "fontSize": 13,
        "button": {"textTransform": "none"},
        "h3": {"fontSize": "1.3rem", "fontWeight": 500},
    },
    "shape": {"borderRadius": 8},
    "components": {
        "MuiAppBar": {
            "styleOverrides": {
                "root": {
                    "backgroundColor": "#16323f !important",
                    "color": "#fff !important",
                    "boxShadow": "none",
                    _PHONE: {"& .MuiTypography-root": {"display": "none"}},
                }
            }
        },
        "MuiInputLabel": {"styleOverrides": {"root": {"&:not(.MuiInputLabel-shrink)": {"top": -3}}}},
        "MuiOutlinedInput": {
            "styleOverrides": {"input": {"paddingTop": 6, "paddingBottom": 6, "fontSize": 14}}
        },
        # An animated handle would trail the pointer, and repaint the page while the result is due.
        "MuiSlider": {"styleOverrides": {part: {"transition": "none"} for part in ("thumb", "track")}},
        # A tooltip would otherwise be no wider than its button, and catch the clicks meant for the next.
        "MuiTooltip": {
            "defaultProps": {
                "disableInteractive": True,
                "describeChild": True,
                "slotProps": {"popper": {"popperOptions": {"strategy": "fixed", "placement": "bottom"}}},
            },
            "styleOverrides": {"popper": {"width": "max-content"}},
        },
        "MuiLinearProgress": {"defaultProps": {"aria-label": "Progress"}},
        "MuiIconButton": {"styleOverrides": {"root": {"color": "inherit"}}},
        "MuiInputAdornment": {"styleOverrides": {"root": {"& svg": {"color": NEUTRAL_COLOR}}}},
        "MuiPaper": {"styleOverrides": {"root": {"backgroundImage": "none"}}},
    },
}
THEME = {
    "light": {"palette": {"primary": {"main": "#0e7486"}}, **_COMMON_THEME},
    "dark": {
        "palette": {"primary": {"main": "#4cc0d4"}},
        **_COMMON_THEME,
    },
}

TEXT_CSS = read_asset("toolkit/text.css")
