"""File formats that belong to no one family: hex text, captures, pictures, touch maps."""
