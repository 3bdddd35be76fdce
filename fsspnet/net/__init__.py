"""The emulator: a task for each cell, a channel for each link, a barrier for each tick."""
