"""The windows, and the threads behind them. Only this package and widgets import Qt."""
