"""The papers' figures and tables, and our own, beside the published values."""
