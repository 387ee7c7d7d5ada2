"""Examples that the manual shows, with their tests."""
