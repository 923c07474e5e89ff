"""Read a problem's file, draw its numbers, and put them into its words."""
