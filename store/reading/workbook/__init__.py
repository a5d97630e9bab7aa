"""Reads a sheet of a workbook as its author sees it.

    xlsx, xlsb, xls or ods -> a sheet of cells -> a grid of stored values, with markup

The header, totals and footers are found among the stored values. The markup, which is all else that
the sheet says about a cell, takes effect once it is known which column of the feed the cell fills.
"""
