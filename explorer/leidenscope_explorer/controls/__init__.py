"""The sidebar and the dialogs: the parts of the page that set what is searched."""
