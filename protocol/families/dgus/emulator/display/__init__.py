"""Drawing a page: its picture, then its display controls from what memory holds."""
