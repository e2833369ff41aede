"""What builds the documentation: the site (`./run docs`) and the evidence (`./run evidence`)."""

from pathlib import Path

ROOT = Path(__file__).parents[1]
