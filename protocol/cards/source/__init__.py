"""A project as a folder of TOML and pictures: the parts that belong to no one family."""
