"""Terminal font files: their layouts, the stand-in for factory fonts, and the font builder."""
