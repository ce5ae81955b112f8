"""What many runs show: summaries, intervals, tests, ranks and progress over time."""
