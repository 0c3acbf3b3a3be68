"""What a command is made of: typed fields, tables, character sets, and the forms that panels offer."""
