"""The exercises, and the Python that runs and marks them in the page."""
