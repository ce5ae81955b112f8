"""What a planner reads: a plan, its reasons and the frontier, as text, sheets, pages and pictures."""
