"""The study behind chapter 6 and appendix A: its settings, readings, verdicts and tables."""
