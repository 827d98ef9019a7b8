"""The runner behind scripts/cts."""
