"""One reader for each file format, over one step that turns bytes into text."""
