"""Draw a notebook's pictures again, for a slide and for a phone."""
