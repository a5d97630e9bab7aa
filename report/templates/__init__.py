"""The page's HTML and its style sheet."""
