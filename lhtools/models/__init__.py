"""Population models. Nothing here knows a file, a plot or a widget."""
