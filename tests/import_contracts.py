"""A contract for import-linter, whose own kinds cannot tell a module by its underscore."""

from importlinter import Contract, ContractCheck, output

# Their folders are as private to each other as packages are.
DIVIDED = ("seisrel.workflows.", "seisrel.simulation.")


def may_import(importer, imported):
    """Only from inside a package is anything imported but its `__init__` or its `internal`."""
    parts = imported.split(".")
    for depth in (2, 3) if imported.startswith(DIVIDED) else (2,):
        is_inside = importer.split(".")[:depth] == parts[:depth]
        if not is_inside and parts[depth:] not in ([], ["internal"]):
            return False
    return True


class Privacy(Contract):
    def check(self, graph, verbose):
        breaches = [
            f"{importer} -> {imported}"
            for importer in sorted(graph.modules)
            for imported in sorted(graph.find_modules_directly_imported_by(importer))
            if not may_import(importer, imported)
        ]
        return ContractCheck(kept=not breaches, metadata={"breaches": breaches})

    def render_broken_contract(self, check):
        for breach in check.metadata["breaches"]:
            output.print_error(breach)
