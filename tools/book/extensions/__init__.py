"""Our extensions of Sphinx, which conf.py lists."""
