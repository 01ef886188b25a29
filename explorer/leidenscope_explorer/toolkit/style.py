"""The page's look, in one place."""

from ..assets import asset

ACCENT = "#12899e"  # results within the range
PLAIN = "#8a9099"  # plain Leiden
BAND = "#e0a030"  # the chosen range
INK = "#7d858f"  # lines and letters that must show on white and on black


def paper(dark: bool) -> str:
    return "#121212" if dark else "#ffffff"


def text_color(dark: bool) -> str:
    return "#e8eaed" if dark else "#1d2329"


def faded(has_no_result: bool) -> dict[str, str]:
    """For what shows a result. `connection.js` lowers the variable while a search keeps the page waiting."""
    return {"opacity": "0.4" if has_no_result else "var(--currency, 1)"}


def on_a_phone(declarations: str) -> str:
    """A style sheet for a component. The width is the one below which the sidebar becomes a drawer."""
    return f"@media (max-width: 599px) {{ :host {{ {declarations} }} }}"


def stacked(height: str = "auto") -> str:
    """On a phone, parts do not share the window's height: one stands below the other."""
    return on_a_phone(
        f"flex: none !important; flex-direction: column !important; height: {height} !important; "
        "max-height: none !important; width: 100%; min-width: 0 !important; margin-right: 0 !important"
    )


# Material UI's page clips content that stretches to the window, but on a phone the parts are stacked.
PHONE_SCROLLING = {"@media (max-width: 599px)": {"& .main-scroll": {"overflowY": "auto"}}}

_SHARED = {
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
                    "@media (max-width: 599px)": {"& .MuiTypography-root": {"display": "none"}},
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
        "MuiInputAdornment": {"styleOverrides": {"root": {"& svg": {"color": INK}}}},
        "MuiPaper": {"styleOverrides": {"root": {"backgroundImage": "none"}}},
    },
}
THEME = {
    "light": {"palette": {"primary": {"main": "#0e7486"}}, **_SHARED},
    "dark": {
        "palette": {"primary": {"main": "#4cc0d4"}},
        **_SHARED,
    },
}

CSS = asset("toolkit/text.css")
