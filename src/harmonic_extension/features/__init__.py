"""Representations that need no labels."""
