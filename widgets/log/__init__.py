"""The communication log: its rows, the model that filters and folds them, and the view."""
