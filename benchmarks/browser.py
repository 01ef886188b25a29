"""From a hand on the slider to new colours on the screen, in headless Chromium at 1440 × 900."""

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

from .measuring import Run, timed
from .networks import from_folder, lfr_file

_STOPWATCH = Path(__file__).with_name("stopwatch.js").read_text(encoding="utf-8")
_EMPTY_PAGE = Path(__file__).with_name("empty_page.py")
_COLOURED = f"new Set({NODE_COLORS}).size > 1"
_STARTS, _STEPS, _DRAGS, _DRAG_STEPS = 5, 15, 5, 40

Row = dict[str, Any]


def measure(run: Run) -> None:
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        rows = [
            *_first_start(browser),
            *_start_up(browser),
            *_opening(browser),
            *_surface(browser),
            *_small(browser, "brain", ls.load_example("brain"), "brain"),
        ]
        if run.data and (budapest := from_folder("budapest", run)) is not None:
            rows += _small(browser, "budapest", budapest, run.data / "networks/budapest", "--weight", "none")
        rows += _large(browser, run)
    run.report("browser", rows)


def _row(network: str, what: str, seconds: list[float]) -> Row:
    return {"network": network, "what": what, "median": statistics.median(seconds), "slowest": max(seconds)}


def _until_drawn(visitor: Visitor) -> None:
    """A page may arrive with its colours, well before all of it is on the screen."""
    visitor.page.wait_for_function("Bokeh.documents[0].is_idle")
    visitor.page.evaluate("new Promise(requestAnimationFrame)")


def _until_coloured(visitor: Visitor, url: str) -> None:
    visitor.page.goto(url, wait_until="commit")
    visitor.until("network", _COLOURED)
    _until_drawn(visitor)


def _first_start(browser: Any) -> Iterator[Row]:
    """With an empty cache, as after installing."""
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


def _opening(browser: Any) -> Iterator[Row]:
    """On warm servers, by turns, each time in a browser with an empty cache."""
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
    coloured = []
    for _ in range(_STARTS + 1):
        visitor, start = Visitor(browser), time.perf_counter()
        with serving() as server:
            _until_coloured(visitor, server.url)
            coloured.append(time.perf_counter() - start)
        visitor.context.close()
    yield _row("brain", "command to coloured network", coloured[1:])


def _surface(browser: Any) -> Iterator[Row]:
    with serving() as server:
        visitor = Visitor(browser).open(server.url)
        _wait_until_idle(server)
        visitor.page.evaluate(_STOPWATCH)
        yield _row("brain", "slider to painted surface", [seconds for seconds, _ in _single_steps(visitor)])
        visitor.context.close()


def _small(browser: Any, name: str, network: ls.Network, *arguments: object) -> Iterator[Row]:
    with serving(*arguments) as server:
        visitor = Visitor(browser).open(server.url)
        if name == "budapest":
            visitor.type("Maximum", 187)
            visitor.type("Minimum", 43)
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


def _large(browser: Any, run: Run) -> Iterator[Row]:
    path = run.output / "lfr-100k.csv"
    pd.DataFrame(np.load(lfr_file(100_000, run)), columns=["source", "target"]).to_csv(path, index=False)
    with serving(path) as server:
        visitor, start = Visitor(browser), time.perf_counter()
        visitor.page.goto(server.url)
        visitor.filled("network.image")
        yield _row("lfr-100k", "opening the page to a drawn layout", [time.perf_counter() - start])
        visitor.settled().type("Minimum", 50)
        visitor.type("Maximum", 200)  # so that it binds, and each move changes the picture
        expect(visitor.page).to_have_url(re.compile("max_size=200"))
        visitor.settled()
        _wait_until_idle(server)
        visitor.page.screenshot(path=run.output / "lfr-100k.png")
        visitor.page.evaluate(_STOPWATCH)
        steps = list(_single_steps(visitor))
        network, solving = ls.read_network(path), []
        detect(network, effort="quick", max_size=1000)
        for _, (smallest, largest) in steps:
            search = partial(detect, network, min_size=smallest, max_size=largest, effort="quick")
            solving.append(timed(search)[1])
        painting = [seconds for seconds, _ in steps]
        yield _row("lfr-100k", "slider to painted", painting)
        yield _row("lfr-100k", "the same, less the solver alone", list(np.subtract(painting, solving)))
        visitor.page.mouse.up()
        visitor.settled().page.mouse.move(*visitor.screen_place("network", 0, 0))
        zooms = [_paintings(visitor, partial(visitor.page.mouse.wheel, 0, -250))[-1] for _ in range(5)]
        yield _row("lfr-100k", "zoom to sharp again", zooms)
        visitor.context.close()


def _wait_until_idle(server: Any) -> None:
    process = psutil.Process(server.process.pid)
    while process.cpu_percent(1.0) > 10:
        pass


def _paintings(visitor: Visitor, act: Callable[[], object]) -> list[float]:
    """The seconds from the last movement to each new picture, until there is a second's quiet.

    The last movements of a drag may reach no further step, and so come after the last picture.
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
    """Nudge the maximum to and fro while holding it. Yields the seconds and the range."""
    mouse, (x, y) = visitor.page.mouse, visitor.handle("size-slider", 1)
    mouse.move(x, y)
    mouse.down()
    for step in range(_STEPS):
        nudge = partial(mouse.move, x + (-1) ** step * (5 + step), y)
        yield _paintings(visitor, nudge)[0], visitor.size_range()


def _drag(visitor: Visitor, network: ls.Network) -> float:
    mouse = visitor.page.mouse
    mouse.up()
    x, y = visitor.handle("size-slider", 1)
    direction = 1 if visitor.size_range()[1] < network.n_nodes / 4 else -1
    mouse.move(x, y)
    mouse.down()

    def drag() -> None:
        for step in range(1, _DRAG_STEPS + 1):
            mouse.move(x + direction * 1.7 * step, y)
            time.sleep(1 / 60)

    seconds = max(_paintings(visitor, drag)[-1], 0)
    smallest, largest = visitor.size_range()
    visitor.shows(detect(network, min_size=smallest, max_size=largest, effort="quick"))
    mouse.up()
    visitor.settled()
    return seconds
