"""The sidebar and the dialogs: the parts of the page that set what is searched, and that open and save files.

A control writes the user's input to the state. Like a view, it also follows the state, because a link, a
lesson or another control can change the same fields.
"""
