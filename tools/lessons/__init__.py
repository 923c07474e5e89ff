"""The rules for a lesson's text, which the web edition, the tests and refresh.py all apply."""
