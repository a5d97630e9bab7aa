"""Why the figures moved: the book is measured again after each kind of input has changed."""
