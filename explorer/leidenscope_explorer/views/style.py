"""The page's look, in one place."""

ACCENT = "#12899e"  # results within the range
PLAIN = "#8a9099"  # plain Leiden
BAND = "#e0a030"  # the chosen range
INK = "#7d858f"  # lines and letters that must show on white and on black


def paper(dark: bool) -> str:
    return "#15191d" if dark else "#ffffff"


def text_color(dark: bool) -> str:
    return "#e8eaed" if dark else "#1d2329"


_SHARED = {
    "typography": {
        "fontSize": 13,
        "button": {"textTransform": "none"},
        "h3": {"fontSize": "1.3rem", "fontWeight": 500},
    },
    "shape": {"borderRadius": 8},
    "components": {
        "MuiAppBar": {
            "styleOverrides": {"root": {"backgroundColor": "#16323f !important", "boxShadow": "none"}}
        },
        "MuiInputLabel": {"styleOverrides": {"root": {"&:not(.MuiInputLabel-shrink)": {"top": -3}}}},
        "MuiOutlinedInput": {
            "styleOverrides": {"input": {"paddingTop": 6, "paddingBottom": 6, "fontSize": 14}}
        },
        # An animated handle would trail the pointer, and repaint the page while the result is due.
        "MuiSlider": {"styleOverrides": {part: {"transition": "none"} for part in ("thumb", "track")}},
        "MuiPaper": {"styleOverrides": {"root": {"backgroundImage": "none"}}},
    },
}
THEME = {
    "light": {"palette": {"primary": {"main": "#0e7486"}}, **_SHARED},
    "dark": {
        "palette": {
            "primary": {"main": "#4cc0d4"},
            "background": {"default": paper(True), "paper": paper(True)},
        },
        **_SHARED,
    },
}

CSS = """
:host { font-size: 13px; line-height: 1.4; }
:host > div { width: 100%; }
.muted, .tile .name, .tile .beside { opacity: 0.72; }
.note { font-size: 12px; opacity: 0.78; overflow-wrap: anywhere; max-height: 130px; overflow-y: auto; }
.note p { margin: 0 0 2px; }
.heading { font-size: 11px; font-weight: 600; letter-spacing: 0.07em; text-transform: uppercase; opacity: 0.66; }
.caption { display: flex; flex-wrap: wrap; align-items: center; gap: 0 12px; font-size: 12px; }
.caption b { font-size: 13px; font-weight: 600; margin-right: auto; }
.key { white-space: nowrap; opacity: 0.85; }
.key i { display: inline-block; width: 10px; height: 10px; border-radius: 3px; margin-right: 5px; vertical-align: -1px; }
.key .scale { width: 90px; margin: 0 5px; }
.tiles { display: grid; grid-template-columns: repeat(5, minmax(0, 1fr)); gap: 8px; }
.tile { background: rgba(125, 133, 143, 0.1); border-radius: 8px; padding: 6px 12px; white-space: nowrap; }
.tile div { overflow: hidden; text-overflow: ellipsis; }
.tile .name, .tile .beside { font-size: 12px; }
.tile .value { font-size: clamp(16px, 1.65vw, 24px); font-weight: 600; line-height: 1.25; font-variant-numeric: tabular-nums; }
.stale { opacity: 0.4; }
.line { display: flex; align-items: center; gap: 10px; min-height: 32px; overflow-wrap: anywhere; }
.chip { border-radius: 10px; padding: 1px 10px; font-size: 12px; white-space: nowrap; background: rgba(125, 133, 143, 0.18); }
.chip.good { background: rgba(0, 158, 115, 0.2); }
.chip.warning { background: rgba(230, 159, 0, 0.35); }
.error { border-left: 3px solid #d55e00; background: rgba(213, 94, 0, 0.1); padding: 6px 10px; overflow-wrap: anywhere; }
.lesson { font-size: 14px; line-height: 1.45; }
.sample { overflow-x: auto; }
.sample table { border-collapse: collapse; font-size: 12px; white-space: nowrap; }
.sample th, .sample td { border: 1px solid rgba(125, 133, 143, 0.3); padding: 2px 8px; text-align: left; }
.sample th { background: rgba(125, 133, 143, 0.12); }
.sample .role { color: #12899e; font-weight: 600; }
pre { background: rgba(125, 133, 143, 0.12); padding: 10px; border-radius: 6px; margin: 0; font-size: 12px;
      white-space: pre-wrap; overflow-wrap: anywhere; user-select: all; }
"""
