from support.window import open_window  # noqa: F401
