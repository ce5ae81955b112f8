"""`frp app`: the planner's page, on Flask and htmx. It has no planning logic of its own."""
