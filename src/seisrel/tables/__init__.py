"""The one tolerant reader of users' text and tables, and the one writer."""

# Importable by the other packages, and no part of the public interface.
from seisrel.tables._bundled import bundled_folder as bundled_folder
from seisrel.tables._columns import Columns as Columns, parse_columns as parse_columns
from seisrel.tables._groups import (
    group_labels as group_labels,
    refuse_pooling as refuse_pooling,
    splitting_columns as splitting_columns,
)
from seisrel.tables._large import (
    write_large_table as write_large_table,
    write_points as write_points,
)
from seisrel.tables._named import (
    NamedTable as NamedTable,
    parse_named_table as parse_named_table,
    read_named_table as read_named_table,
)
from seisrel.tables._numeric import (
    Row as Row,
    Table as Table,
    column_name as column_name,
    column_names as column_names,
    parse_number as parse_number,
    parse_table as parse_table,
)
from seisrel.tables._text import (
    plain_lines as plain_lines,
    read_bytes as read_bytes,
    read_lines as read_lines,
    read_text as read_text,
)
from seisrel.tables._toml import read_toml as read_toml
from seisrel.tables._units_row import is_unit as is_unit
from seisrel.tables._workbook import workbook_text as workbook_text
from seisrel.tables._writing import (
    file_name as file_name,
    replacing as replacing,
    write_table as write_table,
    write_text as write_text,
)
from seisrel.tables._xml import (
    attribute as attribute,
    child as child,
    is_xml as is_xml,
    number_attribute as number_attribute,
    numbers_in as numbers_in,
    parse_xml as parse_xml,
)

__all__: list[str] = []
