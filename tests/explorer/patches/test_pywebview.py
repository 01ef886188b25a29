"""A real download from a window is tested in tests/browser/test_window.py."""

import sys
from importlib.util import find_spec
from pathlib import Path
from unittest.mock import Mock

import pytest

from leidenscope_explorer.patches.pywebview import fix_qt_downloads


@pytest.mark.skipif(not find_spec("webview"), reason="needs the desktop extra")
def test_pywebview_still_hands_downloads_to_the_method_that_fails_on_qt_6():
    # The source is read and not imported, as importing it would start Qt.
    source = (Path(find_spec("webview").origin).parent / "platforms/qt.py").read_text(encoding="utf-8")
    assert "downloadRequested.connect(self.on_download_requested)" in source
    assert "download.setPath(" in source


def test_a_download_is_offered_under_the_pages_name_and_saved_where_the_user_says(monkeypatch, tmp_path):
    qt_platform, widgets, download = Mock(), Mock(), Mock()
    monkeypatch.setitem(sys.modules, "webview.platforms.qt", qt_platform)
    monkeypatch.setitem(sys.modules, "qtpy.QtWidgets", widgets)
    ask = widgets.QFileDialog.getSaveFileName
    ask.return_value = str(tmp_path / "results" / "mine.csv"), ""
    download.downloadDirectory.return_value = str(tmp_path)
    download.suggestedFileName.return_value = "karate.csv"
    fix_qt_downloads()
    qt_platform.BrowserView.on_download_requested(None, download)
    ask.assert_called_once_with(None, "Save", str(tmp_path / "karate.csv"))
    download.setDownloadDirectory.assert_called_once_with(str(tmp_path / "results"))
    download.setDownloadFileName.assert_called_once_with("mine.csv")
    download.accept.assert_called_once()
