"""The arrangement of the page, and the toolkit that controls and views share."""
