"""What seisrel's other packages need of this one. None of it is promised to users."""

from seisrel.report._figure import finish as finish, new_axes as new_axes
from seisrel.report._fit_plots import save_fit as save_fit
from seisrel.report._html import format_number as format_number
from seisrel.report._loops import save_loops as save_loops
from seisrel.report._sheet import write_sheet as write_sheet
from seisrel.report._stock_page import amount as amount, write_stock_report as write_stock_report
