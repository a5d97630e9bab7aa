"""The geometry of charts, in percent of their box, so that text keeps its size on any screen."""

from .axes import Axis, amount_axis, date_axis, log_axis, loss_axis, number_axis, percent_axis
from .bars import Bar, bars, shade, waterfall
from .lines import LineChart, Series, line_chart, sparkline

__all__ = [
    "Axis",
    "Bar",
    "LineChart",
    "Series",
    "amount_axis",
    "bars",
    "date_axis",
    "line_chart",
    "log_axis",
    "loss_axis",
    "number_axis",
    "percent_axis",
    "shade",
    "sparkline",
    "waterfall",
]
