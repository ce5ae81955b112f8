"""A planner's questions, each answered by solving several times."""
