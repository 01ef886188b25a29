"""The Export dialog's lists: the roster, the moves and the rules of a result with a start."""

import csv
import io

import leidenscope as ls


def test_the_dialog_saves_the_roster_and_with_a_start_the_moves(visit, karate):
    visitor = visit("?example=karate&min_size=10&max_size=20&start=club&max_moves=2&apart=[[0,1]]")
    visitor.click("Export")
    rows = list(csv.DictReader(io.StringIO(visitor.download("Moves (CSV)").decode("utf-8-sig"))))
    assert visitor.downloaded_name == "karate_10-20_moves.csv"
    assert 1 <= len(rows) <= 2 and {"0", "1"} & {row["node"] for row in rows}
    assert f"{len(rows)} moved" in visitor.download("Roster (SVG)").decode()
    assert ls.read_rules(io.BytesIO(visitor.download("Excel")), karate)["apart"] == [[0, 1]]


def test_a_button_stays_under_the_pointer_while_the_dialog_grows(visit):
    visitor = visit("?example=karate")
    visitor.click("Export")
    button = visitor.page.locator("button", has_text="Roster (SVG)")
    visitor.download("Workspace")  # the last button, so all have been drawn
    place = button.bounding_box()
    visitor.part("snippet").evaluate("code => code.style.display = 'none'")
    assert button.bounding_box() == place
