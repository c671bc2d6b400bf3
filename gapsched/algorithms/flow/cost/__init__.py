"""Total flow plus a cost for each point. See docs/algorithms/cost.md."""
