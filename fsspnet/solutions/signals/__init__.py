"""The paper's signals on the 1-bit line, and timers made of them."""
