"""Running a user's Tcl script in a real Tcl interpreter, whose commands call OpenSeesPy."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from seisrel.errors import InputError
from seisrel.simulation._model_file import ModelFile, among_its_files, describe, model_contents
from seisrel.simulation.opensees._tcl_dialect import Dialect

# Every worker would write the same files or open a window, and seisrel reads the response itself.
_IGNORED = (
    *("recorder", "record", "print", "printModel", "logFile", "start", "stop"),
    *("display", "prp", "vup", "vpn", "vrp", "viewWindow", "plane", "port", "projection", "fill"),
)
_PRELUDE = r"""
namespace eval seisrel {}
proc seisrel::call args {
    lassign [seisrel::python {*}$args] failed result
    if {$failed} {return -code error $result}
    return $result
}
# The body of a fibre section or of a load pattern runs in its caller's scope.
proc seisrel::block {name args} {
    set body [lindex $args end]
    if {![regexp {^\s*$|^\s*#|\n|^\s*[a-zA-Z$\[]\S*\s} $body] || "-accel" in $args
        || ($name eq "pattern" && [llength $args] < 4)} {
        return [seisrel::call $name {*}$args]
    }
    seisrel::call $name {*}[lrange $args 0 end-1]
    uplevel 1 $body
}
proc seisrel::ignore args {}
proc seisrel::reading {command operation} {
    set words [lrange $command 1 end]
    if {[lindex $command 0] ne "open"} {
        seisrel::read [lindex $words end]
    } elseif {[lindex $words 1] in {"" r rb RDONLY}} {
        seisrel::read [lindex $words 0]
    }
}
trace add execution source enter seisrel::reading
trace add execution open enter seisrel::reading
proc exit {{status 0}} {return -code error -errorcode [list SEISREL_EXIT $status] "exit $status"}
"""


def source_tcl(model: ModelFile, values: Mapping[str, float], ops: Any) -> None:
    """Build the model, with `values` as global variables."""
    values = {**values, **model.values}
    tcl = _interpreter(ops)
    for name, value in values.items():
        tcl.call("set", f"::{name}", repr(float(value)))
        tcl.call("trace", "add", "variable", f"::{name}", "write", ("seisrel::written", name))
    overwritten: list[str] = []
    tcl.createcommand("seisrel::written", lambda name, *_: overwritten.append(name))
    with among_its_files(model) as used:
        tcl.createcommand("seisrel::read", lambda name: used.add(Path(name).resolve()))
        tcl.call("info", "script", str(model.path))
        if (
            tcl.call("catch", model_contents(model)[0], "::seisrel::message", "::seisrel::options")
            == 1
        ):
            _raise_unless_exit(tcl, values)
    if overwritten:
        name = overwritten[0]
        raise InputError(
            f"it sets {name} itself, so the study's value is lost; remove that line, or make it "
            f"if {{![info exists {name}]}} {{set {name} …}}"
        )


def unread_values(model: ModelFile, values: Mapping[str, float]) -> list[str]:
    """`info exists` counts as reading, so only substitutions in the scripts' text are sought."""
    others = ((model.path.parent / name).read_text("latin-1") for name in model.depends_on)
    whole, names = "\n".join([model_contents(model)[0], *others]), {**values, **model.values}
    return [n for n in names if not re.search(rf"(\$\{{?|\[set )(::)?{re.escape(n)}(?!\w)", whole)]


def _interpreter(ops: Any) -> Any:
    try:
        import tkinter

        tcl = tkinter.Tcl().tk
    except Exception as error:
        raise InputError(
            f"a Tcl model needs Python's tkinter, which does not load here ({error}); install it "
            "(apt install python3-tk, brew install python-tk or conda install tk), or use a "
            "Python from python.org. It needs no display"
        ) from None
    dialect = Dialect(ops, tcl.splitlist)

    def python(name: str, *words: str) -> tuple[bool, Any]:
        try:
            result = dialect.call(name, *words)
        except Exception as error:
            reason = "" if type(error).__name__ == "OpenSeesError" else f" ({error})"
            return True, f"OpenSees refuses: {' '.join([name, *words])[:200]}{reason}"
        return False, "" if result is None else result

    tcl.eval(_PRELUDE)
    tcl.createcommand("seisrel::python", python)
    own = set(map(str, tcl.splitlist(tcl.eval("info commands")))) - {"load"}
    for name in {each for each in dir(ops) if each[0].islower()} - own:
        kind = "seisrel::block" if name in ("section", "pattern") else "seisrel::call"
        tcl.call("interp", "alias", "", name, "", kind, name)
    for name in _IGNORED:
        tcl.call("interp", "alias", "", name, "", "seisrel::ignore")
    return tcl


def _raise_unless_exit(tcl: Any, values: Mapping[str, float]) -> None:
    def option(name: str) -> str:
        return str(tcl.eval(f"dict get $::seisrel::options -{name}"))

    if option("errorcode") == "SEISREL_EXIT 0":
        return
    inner = re.findall(r'\((?:file|procedure) "(?!seisrel::)[^"]*" line \d+\)', option("errorinfo"))
    raise InputError(
        f"line {option('errorline')}{''.join(f' {each}' for each in inner[:1])}: "
        f"{tcl.eval('set ::seisrel::message')} (the values were: {describe(values)}); correct the "
        "model, or the study's variables"
    )
