"""From names, files and plans to one job for each report."""
