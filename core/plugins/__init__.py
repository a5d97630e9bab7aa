"""A bank's own feeds, tables, settings, stages and sources of PD and LGD."""
