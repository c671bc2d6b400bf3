"""The schedules that ``oracles.definition`` measures."""
