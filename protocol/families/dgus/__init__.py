"""DWIN DGUS II, and the engine that DGUS I shares with it."""
