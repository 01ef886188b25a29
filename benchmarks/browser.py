"""How fast the page starts and follows its slider, in headless Chromium at 1440 × 900."""

import os
import re
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd
import psutil
from playwright.sync_api import expect, sync_playwright
from tests.driving import NODE_COLORS, Visitor, detect, launch_chromium, serving

import leidenscope as ls

from .measuring import BenchmarkRun, timed
from .networks import lfr_file, load_from_data_folder

_STOPWATCH = Path(__file__).with_name("stopwatch.js").read_text(encoding="utf-8")
_EMPTY_PAGE = Path(__file__).with_name("empty_page.py")
_IS_COLOURED = f"new Set({NODE_COLORS}).size > 1"
_STARTS = 5  # timed starts, after one that warms up
_STEPS = 15  # single steps of the slider
_STEP_PIXELS = 2  # enough to reach the slider's next position
_DRAGS, _DRAG_STEPS = 5, 40  # drags, and the movements of the mouse in each
_DRAG_PIXELS, _DRAG_SECONDS = 1.7, 1 / 60  # of one such movement
_IDLE_CPU_PERCENT = 10

Row = dict[str, Any]


def measure(run: BenchmarkRun) -> None:
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        rows = [
            *_first_start(browser),
            *_start_up(browser),
            *_warm_opening(browser),
            *_surface(browser),
            *_small_network(browser, "brain", ls.load_example("brain"), "brain"),
        ]
        if run.data and (budapest := load_from_data_folder("budapest", run)) is not None:
            rows += _small_network(
                browser, "budapest", budapest, run.data / "networks/budapest", "--weight", "none"
            )
        rows += _large_network(browser, run)
    run.report("browser", rows)


def _row(network: str, what: str, seconds: list[float]) -> Row:
    return {"network": network, "what": what, "median": statistics.median(seconds), "slowest": max(seconds)}


def _until_drawn(visitor: Visitor) -> None:
    """Wait until the page is on the screen. It may have its colours well before that."""
    visitor.page.wait_for_function("Bokeh.documents[0].is_idle")
    visitor.page.evaluate("new Promise(requestAnimationFrame)")


def _until_coloured(visitor: Visitor, url: str) -> None:
    visitor.page.goto(url, wait_until="commit")
    visitor.until("network", _IS_COLOURED)
    _until_drawn(visitor)


def _first_start(browser: Any) -> Iterator[Row]:
    """Time a start with no compiled kernels in the cache, as after installing."""
    visitor = Visitor(browser)
    launched = time.perf_counter()
    with TemporaryDirectory() as cache, serving(env=os.environ | {"NUMBA_CACHE_DIR": cache}) as server:
        start = time.perf_counter()
        yield _row("brain", "first start: command to address", [start - launched])
        _until_coloured(visitor, server.url)
        yield _row("brain", "first start: address to plain Leiden's colours", [time.perf_counter() - start])
        expect(visitor.part("notice")).to_contain_text(re.compile("(Quick|Thorough) result"))
        yield _row("brain", "first start: address to a result in range", [time.perf_counter() - start])
    visitor.context.close()


def _warm_opening(browser: Any) -> Iterator[Row]:
    """Time opening our page and an empty one in turn, on running servers and with an empty browser cache."""
    with serving() as ours, serving(command=(sys.executable, _EMPTY_PAGE), options=()) as empty:

        def open_empty(visitor: Visitor) -> None:
            visitor.page.goto(empty.url, wait_until="commit")
            visitor.page.locator(".MuiSlider-thumb").wait_for()
            _until_drawn(visitor)

        openers = {"brain": partial(_until_coloured, url=ours.url), "a nearly empty Panel page": open_empty}
        seconds: dict[str, list[float]] = {name: [] for name in openers}
        for _ in range(_STARTS + 1):
            for name, opener in openers.items():
                visitor = Visitor(browser)
                seconds[name].append(timed(partial(opener, visitor))[1])
                _wait_until_idle(ours)
                visitor.context.close()
    for name, times in seconds.items():
        yield _row(name, "opening the page on a warm server", times[1:])


def _start_up(browser: Any) -> Iterator[Row]:
    """Time a start with compiled kernels, from the command to a coloured network."""
    coloured = []
    for _ in range(_STARTS + 1):
        visitor, start = Visitor(browser), time.perf_counter()
        with serving() as server:
            _until_coloured(visitor, server.url)
            coloured.append(time.perf_counter() - start)
        visitor.context.close()
    yield _row("brain", "command to coloured network", coloured[1:])


def _surface(browser: Any) -> Iterator[Row]:
    """Time the slider while the brain is shown as a cortical surface."""
    with serving() as server:
        visitor = Visitor(browser).open(server.url)
        _wait_until_idle(server)
        visitor.page.evaluate(_STOPWATCH)
        yield _row("brain", "slider to painted surface", [seconds for seconds, _ in _single_steps(visitor)])
        visitor.context.close()


def _small_network(browser: Any, name: str, network: ls.Network, *arguments: object) -> Iterator[Row]:
    """Time the slider on a small network with all its edges drawn. `arguments` go to the server."""
    with serving(*arguments) as server:
        visitor = Visitor(browser).open(server.url)
        if name == "budapest":
            visitor.type("Maximum", 187)
            visitor.type("Minimum", 43)
            visitor.type("Value", 1)  # in place of the resolution of its best scale
        visitor.choose("Layout", "Axial")
        visitor.click("Style")
        visitor.choose("Labels", "Few")
        visitor.choose("Edges", "All")
        visitor.filled("network.labels")
        visitor.filled("network.image")
        _wait_until_idle(server)
        visitor.page.evaluate(_STOPWATCH)
        yield _row(name, "slider to painted", [seconds for seconds, _ in _single_steps(visitor)])
        yield _row(name, "end of a drag to painted", [_drag(visitor, network) for _ in range(_DRAGS)])
        visitor.click("How good is this?")
        expect(visitor.part("proof")).to_contain_text("Proving")
        visitor.page.wait_for_timeout(3000)
        yield _row(name, "slider to painted, during a proof", [next(_single_steps(visitor))[0]])
        visitor.context.close()


def _large_network(browser: Any, run: BenchmarkRun) -> Iterator[Row]:
    """Time opening, the slider and zooming on a network of 100,000 nodes."""
    path = run.output / "lfr-100k.csv"
    pd.DataFrame(np.load(lfr_file(100_000, run)), columns=["source", "target"]).to_csv(path, index=False)
    with serving(path) as server:
        visitor, start = Visitor(browser), time.perf_counter()
        visitor.page.goto(server.url)
        visitor.filled("network.image")
        yield _row("lfr-100k", "opening the page to a drawn layout", [time.perf_counter() - start])
        visitor.type("Minimum", 50)  # before a suggested scale can arrive, and bring its resolution
        visitor.type("Maximum", 200)  # so that it binds, and each move changes the picture
        expect(visitor.page).to_have_url(re.compile("max_size=200"))
        visitor.settled()
        _wait_until_idle(server)
        visitor.page.screenshot(path=run.output / "lfr-100k.png")
        visitor.page.evaluate(_STOPWATCH)
        steps = list(_steps_of_a_drag(visitor))
        yield _row("lfr-100k", "a step of a drag to painted", [seconds for seconds, _ in steps])
        yield _row(
            "lfr-100k", "a leap of the slider to painted", [each for each, _ in _single_steps(visitor)]
        )
        _wait_until_idle(server)
        network, solving = ls.read_network(path), []
        detect(network, effort="quick", max_size=1000)
        for _, (smallest, largest) in steps:
            search = partial(detect, network, min_size=smallest, max_size=largest, effort="quick")
            solving.append(timed(search)[1])
        yield _row("lfr-100k", "a fresh quick search for such a step, not painted", solving)
        visitor.page.mouse.up()
        visitor.settled().page.mouse.move(*visitor.screen_place("network", 0, 0))
        zooms = [_redraw_delays(visitor, partial(visitor.page.mouse.wheel, 0, -250))[-1] for _ in range(5)]
        yield _row("lfr-100k", "zoom to sharp again", zooms)
        visitor.context.close()


def _wait_until_idle(server: Any) -> None:
    process = psutil.Process(server.process.pid)
    while process.cpu_percent(1.0) > _IDLE_CPU_PERCENT:
        pass


def _redraw_delays(visitor: Visitor, act: Callable[[], object]) -> list[float]:
    """Act, and return the seconds from the last movement to each new picture, until a second of quiet.

    A delay can be negative: the last movements of a drag may change nothing, and come after the last picture.
    """
    page = visitor.page
    page.evaluate("stopwatch.painted = []")
    act()
    page.wait_for_function(
        "(last => performance.now() - Math.max(last, stopwatch.moved) > 1000)(stopwatch.painted.at(-1))",
        polling=200,
    )
    return list(page.evaluate("stopwatch.painted.map(time => (time - stopwatch.moved) / 1000)"))


def _single_steps(visitor: Visitor) -> Iterator[tuple[float, list[int]]]:
    """Hold the slider's maximum and nudge it to and fro. Yield each step's delay and its size range."""
    mouse, (x, y) = visitor.page.mouse, visitor.handle("size-slider", 1)
    mouse.move(x, y)
    mouse.down()
    for step in range(_STEPS):
        nudge = partial(mouse.move, x + (-1) ** step * (5 + step), y)
        yield _redraw_delays(visitor, nudge)[0], visitor.size_range()


def _steps_of_a_drag(visitor: Visitor) -> Iterator[tuple[float, list[int]]]:
    """Hold the slider's maximum, and move it up and back in small steps. Yield what `_single_steps` does."""
    mouse, (x, y) = visitor.page.mouse, visitor.handle("size-slider", 1)
    mouse.move(x, y)
    mouse.down()
    for step in (*range(1, _STEPS // 2), *range(_STEPS // 2, -1, -1)):
        nudge = partial(mouse.move, x + _STEP_PIXELS * step, y)
        yield _redraw_delays(visitor, nudge)[0], visitor.size_range()


def _drag(visitor: Visitor, network: ls.Network) -> float:
    """Drag the slider's maximum, and return the seconds from the end of the drag to the last picture."""
    mouse = visitor.page.mouse
    mouse.up()
    x, y = visitor.handle("size-slider", 1)
    direction = 1 if visitor.size_range()[1] < network.n_nodes / 4 else -1
    mouse.move(x, y)
    mouse.down()

    def drag() -> None:
        for step in range(1, _DRAG_STEPS + 1):
            mouse.move(x + direction * _DRAG_PIXELS * step, y)
            time.sleep(_DRAG_SECONDS)

    seconds = max(_redraw_delays(visitor, drag)[-1], 0)
    smallest, largest = visitor.size_range()
    mouse.up()
    visitor.settled().shows(detect(network, min_size=smallest, max_size=largest))
    return seconds
