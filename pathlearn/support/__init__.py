"""What every other folder needs: errors, limits, options, safe writing and compilation."""
