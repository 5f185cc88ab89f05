#!/usr/bin/env bash
# `install-node.sh MAJOR FOLDER` puts that Node, with npm, in FOLDER/bin: conda-forge's build, or without micromamba, npm's.
set -euo pipefail
major=$1
folder=$(realpath --canonicalize-missing "$2")
if command -v micromamba >/dev/null; then
  micromamba create --quiet --yes --prefix "$folder" --override-channels --channel conda-forge "nodejs=$major"
else
  npm install --global --prefix "$folder" --ignore-scripts --silent "node-linux-$(node -p process.arch)@$major" npm@11
fi
[[ "$("$folder/bin/node" --version)" == "v$major."* ]]
