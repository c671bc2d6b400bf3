"""What the eight flow problems (§7 to §10) share. Each discrete one has a continuous twin."""
