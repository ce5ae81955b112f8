"""Campaigns: many runs, in child processes or on a cluster, each stored as soon as it ends."""
