"""`frp.gap`, `frp.tune` and `frp.frontier`, and what they give. The commands of those names call the same code."""
