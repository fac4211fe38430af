#!/bin/sh
# Compiles each shader to the SPIR-V that is embedded. Needs glslangValidator (Debian: glslang-tools).
set -eu
cd "$(dirname "$0")"
for source in *.comp; do
	glslangValidator --quiet --target-env vulkan1.0 -g0 -o "${source%.comp}.spv" "$source"
done
