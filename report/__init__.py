"""The page of a run: one HTML file, made from the catalog alone."""

from .page import render_page
from .source import Catalog

__all__ = ["Catalog", "render_page"]
