"""`rzled run`: a script on the simulated board, shown in the terminal or saved as a GIF."""
