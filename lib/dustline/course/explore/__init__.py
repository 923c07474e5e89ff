"""Explorers: controls joined to a picture."""
