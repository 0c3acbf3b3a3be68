"""Forms generated from the fields of a command, and the small widgets that they share."""
