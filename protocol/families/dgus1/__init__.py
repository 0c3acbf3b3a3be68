"""DWIN DGUS I: the DGUS engine with registers in place of system variables."""
