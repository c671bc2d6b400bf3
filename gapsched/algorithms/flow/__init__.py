"""The flow problems (§7 to §11). See docs/algorithms/flow.md."""
