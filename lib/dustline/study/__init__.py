"""The replication study behind chapter 6: its settings, readings, verdicts and tables."""
