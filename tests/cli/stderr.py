"""What a command would print to standard error, were it not run inside pytest."""

import pytest

# pytest collects the warnings that Python would print, so a count of lines cannot see them.
no_python_warnings = pytest.mark.filterwarnings(
    "error::RuntimeWarning", "error::UserWarning", "error::FutureWarning"
)
