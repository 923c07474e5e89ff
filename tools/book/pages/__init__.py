"""Turn the notebooks and the docs into the sources that Sphinx builds."""
