"""Record an agent's steps, score its plans against the truth, and save and load both."""
