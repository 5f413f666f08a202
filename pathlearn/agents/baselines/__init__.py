"""The rivals that the other agents are compared with."""
