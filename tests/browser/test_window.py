import os
import shutil
import subprocess
import time
from importlib.util import find_spec

import pytest
from PIL import ImageColor, ImageGrab
from Xlib.display import Display
from Xlib.protocol.event import ClientMessage

from driving import PATIENCE_MS, serving

pytestmark = pytest.mark.skipif(
    not (find_spec("webview") and shutil.which("Xvfb")), reason="needs the desktop extra and Xvfb"
)
SECOND_AND_THIRD_COLOR = {ImageColor.getrgb(color) for color in ("#e69f00", "#009e73")}


@pytest.fixture
def display():
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1440x900x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as screen:
        yield f":{int(screen.stdout.readline())}"
        screen.terminate()


def press_close_button(display):
    """Send what a window manager would."""
    connection = Display(display)
    windows = connection.screen().root.query_tree().children
    (window,) = (each for each in windows if each.get_wm_name() == "Leidenscope")
    protocols, delete = map(connection.intern_atom, ("WM_PROTOCOLS", "WM_DELETE_WINDOW"))
    window.send_event(ClientMessage(window=window, client_type=protocols, data=(32, [delete, 0, 0, 0, 0])))
    connection.sync()  # the server may drop what a client sends just before it leaves
    connection.close()


def test_the_desktop_window_shows_the_communities_and_the_command_ends_with_it(display):
    environment = os.environ | {"DISPLAY": display}
    if os.geteuid() == 0:
        environment["QTWEBENGINE_DISABLE_SANDBOX"] = "1"
    with serving(options=("--window", "--port", "0"), env=environment) as server:
        deadline, colors = time.monotonic() + PATIENCE_MS / 1000, set()
        while not colors >= SECOND_AND_THIRD_COLOR:
            assert server.process.poll() is None and time.monotonic() < deadline, server.output
            time.sleep(0.5)
            colors = {color for _, color in ImageGrab.grab(xdisplay=display).getcolors(2**24)}
        press_close_button(display)
        assert server.process.wait(30) == 0
        assert "Stopped." in server.output
