"""What the stages for derivatives share."""
