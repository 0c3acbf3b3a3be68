"""Views for the font builder and the font viewer."""
