"""What students are handed: plain notebooks, the labs as nbgrader assignments, and the course pack."""
