"""Try each exercise with only the packages that the page has. It needs a process of its own."""

import json
import sys
from typing import Any

PACKAGES = ("numpy", "miepython", "dustline", "tools")


class _OnlyThePagesPackages:
    def find_spec(self, name: str, *_: Any) -> None:
        package = name.partition(".")[0]
        if package not in (*sys.stdlib_module_names, *PACKAGES) and not package.startswith("_"):
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)


def faults(trials: list[dict[str, Any]]) -> list[str]:
    sys.meta_path.insert(0, _OnlyThePagesPackages())
    from .kernel import run

    found = []
    for trial in trials:
        output: list[str] = []
        result = json.loads(run(json.dumps(trial), output.append))
        if result["failed"] or result["verdict"] != trial["verdict"]:
            found.append(f"{trial['what']} fails in the page:\n{''.join(output)}")
    return found


if __name__ == "__main__":
    json.dump(faults(json.load(sys.stdin)), sys.stdout)
