"""What controls and views are built from: their base class, widgets, charts and safe HTML."""
