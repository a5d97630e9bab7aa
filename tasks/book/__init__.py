"""Obligors and exposures as measured: class, default, PD, LGD and EAD are decided here."""
