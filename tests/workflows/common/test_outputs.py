import pandas as pd

from seisrel.workflows import run_study
from seisrel.workflows.common import write_tables


def test_a_users_files_with_the_names_of_results_are_never_lost(
    small_results, stored_folder, caplog
):
    run_study(small_results.study, stored_folder)
    for name in ("members.csv", "report.html"):
        (stored_folder / name).write_text("mine")
    for _ in range(2):
        run_study(small_results.study, stored_folder)
    kept = {path.name for path in stored_folder.glob("*.*") if path.read_bytes() == b"mine"}
    assert kept == {"members.csv", "report-yours-1.html"}
    assert len(caplog.records) == 1
    assert "report.html is now report-yours-1.html" in caplog.text


def test_a_table_is_written_over_only_if_a_run_wrote_it(tmp_path):
    (tmp_path / "summary.csv").write_text("mine")
    for value in (1, 2):
        write_tables(tmp_path, {"summary": pd.DataFrame({"a": [value]})})
    found = {path.name: path.read_text() for path in tmp_path.glob("*.csv")}
    assert found == {"summary.csv": "a\n2\n", "summary-yours-1.csv": "mine"}
