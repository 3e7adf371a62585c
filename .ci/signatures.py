#!/usr/bin/env python3
"""Finds the breaks that cargo-semver-checks does not look for.

    signatures.py items OLD.json NEW.json    a changed type, bound or trait argument in rustdoc's JSON
    signatures.py manifests OLD NEW          a lost feature, or another version of a crate in our API
"""

import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

# Their types are in our API, so a program may name them through its own dependency.
PUBLIC_DEPENDENCIES = {"anyrender", "filtra", "kurbo", "peniko", "plotters-backend"}
PACKAGES = {
    "runslice",
    "runslice-anyrender",
    "runslice-plotters",
    "runslice-reference",
    "runslice-software",
    "runslice-viewer",
}


class Crate:
    """A crate's items, by the paths that a program can name them by."""

    def __init__(self, file: Path) -> None:
        self.data = json.loads(file.read_text())

    def item(self, key: int | None) -> Any:
        return self.data["index"].get(str(key))

    def plain(self, value: Any) -> Any:
        """`value` without what changes when an item moves or an argument is renamed."""
        if isinstance(value, list):
            return [self.plain(part) for part in value]
        if not isinstance(value, dict):
            return value
        if "path" in value and "id" in value:
            known = self.data["paths"].get(str(value["id"]))
            name = known["path"][-1] if known else value["path"].rpartition("::")[2]
            return [name, self.plain(value["args"])]
        if "inputs" in value and "is_c_variadic" in value:
            return self.plain([[kind for _, kind in value["inputs"]], value["output"]])
        return {key: self.plain(part) for key, part in value.items()}

    def facts(self, item: Any, path: str) -> Iterator[tuple[str, Any]]:
        """What a program can rely on in `item` and all that it holds."""
        ((kind, inner),) = item["inner"].items()
        if kind == "function":
            yield path, [inner["sig"], inner["generics"]]
        elif kind in ("constant", "static", "assoc_const", "assoc_type", "type_alias"):
            yield path, inner["type"]
        elif kind == "struct_field":
            yield path, inner
        elif kind == "use":
            target = self.item(inner["id"])
            if target:
                yield from self.facts(target, path if inner["is_glob"] else f"{path}::{inner['name']}")
            else:
                yield f"{path}::{inner['name']}", "re-exported"
        elif kind == "impl" and not inner["blanket_impl"] and not inner["is_synthetic"]:
            if inner["trait"]:
                path += f" as {json.dumps(self.plain([inner['trait'], inner['for']]))}"
                yield path, inner["generics"]
            for child in filter(None, map(self.item, inner["items"])):
                if child["visibility"] == "public" or "assoc_type" in child["inner"]:
                    yield from self.facts(child, f"{path}::{child['name']}")
        elif kind in ("module", "struct", "enum", "variant", "trait"):
            for child in filter(None, map(self.item, members(inner))):
                if is_public(child) and not self.is_of_private_trait(child):
                    yield from self.facts(child, f"{path}::{child['name']}" if child["name"] else path)

    def is_of_private_trait(self, item: Any) -> bool:
        trait = item["inner"].get("impl", {}).get("trait")
        own = trait and self.item(trait["id"])
        return bool(own) and own["visibility"] != "public"

    def api(self) -> dict[str, str]:
        root = self.item(self.data["root"])
        return {path: json.dumps(self.plain(fact)) for path, fact in self.facts(root, root["name"])}


def is_public(item: Any) -> bool:
    is_hidden = "doc(hidden)" in json.dumps(item["attrs"])
    return item["visibility"] in ("public", "default") and not is_hidden


def members(inner: Any) -> list[int | None]:
    """The ids of the items, variants, fields and impls that an item holds."""
    ids = [key for name in ("items", "variants", "impls") for key in inner.get(name, [])]
    if isinstance(inner.get("kind"), dict):
        (fields,) = inner["kind"].values()
        ids += fields if isinstance(fields, list) else fields["fields"]
    return ids


def manifests(workspace: Path) -> dict[str, str]:
    """Each feature, what the default ones are, and the series of each public dependency."""
    command = ["cargo", "metadata", "--no-deps", "--format-version", "1"]
    metadata = json.loads(subprocess.check_output(command, cwd=workspace))
    facts: dict[str, str] = {}
    for package in (package for package in metadata["packages"] if package["name"] in PACKAGES):
        name, features = package["name"], package["features"]
        facts |= {f"{name}'s feature {feature}": "" for feature in features}
        for feature, parts in features.items():
            facts |= {f"{name}'s {part} in {feature}": "" for part in parts if part in features}
        for dependency in package["dependencies"]:
            if dependency["name"] in PUBLIC_DEPENDENCIES:
                facts[f"{name}'s {dependency['name']}"] = ".".join(dependency["req"].split(".")[:2])
    return facts


def main(mode: str, *paths: str) -> int:
    old, new = (Crate(Path(path)).api() if mode == "items" else manifests(Path(path)) for path in paths)
    broken = [name for name, fact in old.items() if new.get(name) != fact]
    for name in broken:
        print(f"{name} is gone" if name not in new else f"{name} changed\n  was {old[name]}\n  is  {new[name]}")
    print(f"{len(old) - len(broken)} of {len(old)} released {mode} entries hold")
    return 1 if broken or not old else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
