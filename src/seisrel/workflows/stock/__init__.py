"""`seisrel stock`: the files of a building stock's risk."""

from seisrel.workflows.stock._files import (
    protect_inputs as protect_inputs,
    write_stock_tables as write_stock_tables,
)
