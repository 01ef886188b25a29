"""The web page that Export saves: its template, style and script, and the code that fills them in."""
