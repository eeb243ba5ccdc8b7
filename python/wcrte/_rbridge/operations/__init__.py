"""What R may ask for: each public function of these modules, by its name."""

from inspect import getmembers, isfunction

from wcrte._rbridge.operations import analyses, data, figures, theory

OPERATIONS = {
    name: function
    for module in (analyses, data, figures, theory)
    for name, function in getmembers(module, isfunction)
    if function.__module__ == module.__name__ and not name.startswith("_")
}
