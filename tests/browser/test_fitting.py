"""From the note on the first screen to the fitted resolution, and back."""

from playwright.sync_api import expect

import leidenscope as ls
from driving import detect


def test_the_first_screen_says_what_the_range_did_and_leads_to_the_fitted_resolution(visit):
    visitor = visit("?example=brain&min_size=17&max_size=74")
    fitted = detect(ls.load_example("brain"), min_size=17, max_size=74, resolution="auto")
    expect(visitor.part("notice")).to_contain_text("5 of 6 communities are at your maximum")
    expect(visitor.part("headline")).to_contain_text("plain with 6: 0.66")
    for chart in ("sizes-by-resolution", "ami-by-resolution"):
        visitor.until(f"{chart}.fitted", f"m.data_source.data.x0[0] == {fitted.resolution}")

    visitor.click("Fit the resolution")
    visitor.shows(fitted)
    switch = visitor.page.locator(".follow-fit input")
    expect(switch).to_be_checked()
    expect(visitor.part("ami-by-resolution-caption")).to_contain_text("Evidence by resolution")
    resolutions, evidence = (visitor.column("ami-by-resolution.points", axis) for axis in "xy")
    assert resolutions[evidence.index(max(evidence))] == fitted.resolution

    visitor.type("Value", 3)
    expect(switch).not_to_be_checked()
    visitor.page.wait_for_url("**resolution=3**")
    visitor.page.go_back()
    expect(switch).to_be_checked()
    visitor.shows(fitted)
