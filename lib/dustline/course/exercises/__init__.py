"""Exercises: how each kind is marked, and the answers of each chapter."""
