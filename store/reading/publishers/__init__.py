"""What each publisher's files can hold, so that a value under the wrong header is named.

A check takes the file's text under its own headers, and the typed rows. It warns, since a user
may have edited the file on purpose.
"""
