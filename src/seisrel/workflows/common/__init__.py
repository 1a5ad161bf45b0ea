"""What every workflow uses: the runner, the output folder and matched records."""

from seisrel.workflows.common._matching import (
    export_matched as export_matched,
    match_cases as match_cases,
    matching_table as matching_table,
    target_spectrum as target_spectrum,
)
from seisrel.workflows.common._outputs import (
    REPORT_NAME as REPORT_NAME,
    write_tables as write_tables,
)
from seisrel.workflows.common._runner import Runner as Runner, workflow as workflow
