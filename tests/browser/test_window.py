import asyncio
import json
import os
import shutil
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib.util import find_spec

import pytest
import requests
from PIL import ImageColor, ImageGrab
from tornado.websocket import websocket_connect
from Xlib import XK, X
from Xlib.display import Display
from Xlib.error import XError
from Xlib.ext import xtest
from Xlib.protocol.event import ClientMessage

from driving import PATIENCE_MS, serving

pytestmark = pytest.mark.skipif(
    not (find_spec("webview") and shutil.which("Xvfb")), reason="needs the desktop extra and Xvfb"
)
SECOND_AND_THIRD_COLOR = {ImageColor.getrgb(color) for color in ("#e69f00", "#009e73")}
# Clicks the button whose text ends in the given label, also in shadow roots. Returns whether it did.
_CLICK = """(function click(root) {
    for (const each of root.querySelectorAll("*")) {
        if (each.matches("button:enabled") && each.textContent.endsWith("%s")) return each.click() ?? true
        if (each.shadowRoot && click(each.shadowRoot)) return true
    }
})(document)"""


@pytest.fixture
def display():
    """Starts a virtual screen, and gives its name."""
    # A screen that resets after each screenshot refuses a window that connects in that moment.
    command = ["Xvfb", "-noreset", "-displayfd", "1", "-screen", "0", "1440x900x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as screen:
        yield f":{int(screen.stdout.readline())}"
        screen.terminate()


def windows_named(connection, name):
    with suppress(XError):  # one closed meanwhile
        windows = connection.screen().root.query_tree().children
        return [each for each in windows if each.get_wm_name() == name and each.get_attributes().map_state]
    return []


def press_close_button(display):
    """Ask the window to close, with the message that a window manager would send."""
    connection = Display(display)
    (window,) = windows_named(connection, "Leidenscope")
    protocols, delete = map(connection.intern_atom, ("WM_PROTOCOLS", "WM_DELETE_WINDOW"))
    window.send_event(ClientMessage(window=window, client_type=protocols, data=(32, [delete, 0, 0, 0, 0])))
    connection.sync()  # the server may drop what a client sends just before it leaves
    connection.close()


def download_table(display, debugging_port, folder):
    """Export the CSV and return its text. Clicks use the debugging port, and keys answer the save dialog."""
    target = requests.get(f"http://127.0.0.1:{debugging_port}/json", timeout=30).json()[0]

    async def click(*labels):
        page = await websocket_connect(target["webSocketDebuggerUrl"])
        for label in labels:
            is_done = False
            while not is_done:
                await asyncio.sleep(0.3)
                call = {
                    "id": 1,
                    "method": "Runtime.evaluate",
                    "params": {"expression": _CLICK % label, "userGesture": True},
                }
                await page.write_message(json.dumps(call))
                is_done = json.loads(await page.read_message())["result"]["result"].get("value")

    with ThreadPoolExecutor() as pool:  # Playwright may have this thread's event loop
        pool.submit(asyncio.run, asyncio.wait_for(click("Export", "CSV"), PATIENCE_MS / 1000)).result()
    connection, deadline = Display(display), time.monotonic() + PATIENCE_MS / 1000
    while not (saved := [path for path in folder.glob("brain_*.csv") if path.stat().st_size]):
        assert time.monotonic() < deadline
        for dialog in windows_named(connection, "Save"):
            with suppress(XError):  # it has closed
                dialog.set_input_focus(X.RevertToParent, X.CurrentTime)
                for kind in (X.KeyPress, X.KeyRelease):
                    xtest.fake_input(connection, kind, connection.keysym_to_keycode(XK.XK_Return))
                connection.sync()
        time.sleep(0.5)
    connection.close()
    return saved[0].read_text(encoding="utf-8-sig")


def test_the_desktop_window_shows_communities_saves_an_export_and_ends_the_command(display, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        debugging_port = free.getsockname()[1]
    environment = os.environ | {"DISPLAY": display, "QTWEBENGINE_REMOTE_DEBUGGING": str(debugging_port)}
    environment |= {"HOME": str(tmp_path), "XDG_CONFIG_HOME": str(tmp_path)}
    if os.geteuid() == 0:
        environment["QTWEBENGINE_DISABLE_SANDBOX"] = "1"
    with serving(options=("--window", "--port", "0"), env=environment) as server:
        deadline, colors = time.monotonic() + PATIENCE_MS / 1000, set()
        while not colors >= SECOND_AND_THIRD_COLOR:
            assert server.process.poll() is None and time.monotonic() < deadline, server.output
            time.sleep(0.5)
            colors = {color for _, color in ImageGrab.grab(xdisplay=display).getcolors(2**24)}
        assert download_table(display, debugging_port, tmp_path).startswith("node,community")
        press_close_button(display)
        assert server.process.wait(30) == 0
        assert "Stopped." in server.output
