"""Source folders on disk: reading them, saving a project as one, and building a card."""
