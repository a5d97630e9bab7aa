"""One date, from the delivery of its files to the record of its run."""
