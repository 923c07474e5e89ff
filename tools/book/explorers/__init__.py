"""Run each explorer over a grid of its controls, for a page to replay."""
