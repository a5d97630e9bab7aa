"""Rating histories, transition matrices and the PD curve of each grade."""
