"""What the driver's solver makes of a chip's table, as text and as a plot."""
