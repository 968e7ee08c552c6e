"""Bundles the JavaScript into the wheel. It needs a clone in which `npm ci` has run."""

import subprocess
import tempfile
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class BundleHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.folder = tempfile.TemporaryDirectory()
        subprocess.run(["node", "bundle.js", self.folder.name], cwd=self.root, check=True)
        build_data["force_include"][self.folder.name] = "rasterwright_spark/js"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.folder.cleanup()
