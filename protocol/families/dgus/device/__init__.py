"""Downloads to a real screen's flash."""
