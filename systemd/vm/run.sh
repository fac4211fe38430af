#!/bin/bash
# Tests the package under a real systemd: boots a small Debian in qemu, with no network, and runs
# scenario.sh in it. Nothing is installed on this machine. Run it as root, on Debian for amd64, with
# qemu-system-x86, debootstrap and e2fsprogs.
#   systemd/vm/run.sh [COMMIT]
# COMMIT is the release to upgrade from. The Debian image, that release's package and the logs of the
# latest run are kept in ~/.cache/cayleyd-vm.
set -euo pipefail
cd "$(dirname "$0")/../.."
previous=$(git rev-parse --short "${1:-cc27569}^{commit}")
cache=${XDG_CACHE_HOME:-$HOME/.cache}/cayleyd-vm

for tool in qemu-system-x86_64 debootstrap mkfs.ext4 dpkg-deb go; do
	command -v $tool >/dev/null || { echo "$tool is not installed" >&2; exit 1; }
done
[ "$(id -u)" = 0 ] || { echo "debootstrap needs root" >&2; exit 1; }
mkdir -p "$cache"
scratch=$(mktemp -d "$cache/run.XXXXXX") # beside the image, for hard links
trap 'rm -rf "$scratch"' EXIT
step() { printf '== %s (at %d s)\n' "$1" $SECONDS; }

image=$cache/debian-$(cksum <systemd/vm/image.sh | cut -d ' ' -f 1)
if [ ! -d "$image" ]; then
	step "installing Debian in $image"
	systemd/vm/image.sh "$image" >"$cache/image.log"
fi

step "building the packages"
old=$cache/previous-$previous
if [ ! -d "$old" ]; then
	mkdir "$scratch/source"
	git archive "$previous" | tar -x -C "$scratch/source"
	"$scratch/source/systemd/package.sh" 0.0.1 "$scratch/old" >/dev/null
	mv "$scratch/old" "$old"
fi
systemd/package.sh 0.0.2 "$scratch/new" >/dev/null

step "making the disk"
root=$scratch/root
cp -al "$image" "$root" # so only new files may be written below it
mkdir "$root/opt/test"
cp "$old"/*.deb "$root/opt/test/old.deb"
cp "$scratch"/new/*.deb "$root/opt/test/new.deb"
cp "$scratch"/new/*.tar.gz "$root/opt/test/new.tar.gz"
cp systemd/vm/scenario.sh systemd/vm/checks.sh "$root/opt/test/"
cp systemd/vm/scenario.service "$root/etc/systemd/system/"
ln -s ../scenario.service "$root/etc/systemd/system/multi-user.target.wants/"
mkfs.ext4 -q -d "$root" "$scratch/disk" 3G >/dev/null

step "booting; the console goes to $cache/console.log"
# The processor is emulated, so that this runs on any machine. The scenario writes to the second serial port.
timeout --foreground 1h qemu-system-x86_64 -accel tcg -cpu Nehalem -smp 2 -m 3G \
	-nodefaults -nic none -display none \
	-kernel "$image"/boot/vmlinuz-* -initrd "$image"/boot/initrd.img-* \
	-append "root=/dev/vda rw console=ttyS0 quiet" \
	-drive "file=$scratch/disk,format=raw,if=virtio,cache=unsafe" \
	-serial "file:$cache/console.log" -serial stdio </dev/null | tee "$cache/scenario.log"

grep -q '^PASSED' "$cache/scenario.log" || { step "failed"; exit 1; }
step "passed"
