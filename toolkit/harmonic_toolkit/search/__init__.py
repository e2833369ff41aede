"""The approximate search for neighbours. Start at `approximate`."""
