"""Data that ships with the program: model catalogue, translations, icon, demo pages."""

from pathlib import Path

FOLDER = Path(__file__).parent
DEMO_PROJECT = FOLDER / "demo_project"  # a source folder
