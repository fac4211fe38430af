#!/bin/sh
# Builds a tarball, and for Linux a .deb, for GOOS and GOARCH (default: this machine).
#   systemd/package.sh [VERSION [OUTPUT_FOLDER]]
set -eu
version=${1:-0.1.0}
out=$(mkdir -p "${2:-dist}" && cd "${2:-dist}" && pwd)
cd "$(dirname "$0")/.."
os=$(go env GOOS) arch=$(go env GOARCH)
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
umask 022
chmod 755 "$root"
share=$root/usr/share
mkdir -p "$root/etc/cayleyd" "$share/doc/cayleyd"

CGO_ENABLED=0 go build -tags lean -ldflags "-s -w -X github.com/cayleyd/cayleyd/daemon/api.version=$version" \
	-o "$root/usr/bin/" ./cmd/cayleyd ./cmd/cayleyctl
GOOS='' GOARCH='' CGO_ENABLED=0 go run ./cmd/internal/manuals "$root"
gzip -9n "$share"/man/man1/*.1
cp -R README.md docs "$share/doc/cayleyd/"
GOOS='' GOARCH='' CGO_ENABLED=0 go run ./cmd/internal/notices "$root"/usr/bin/* >"$share/doc/cayleyd/THIRD-PARTY-NOTICES"
# Systems that leave out documentation still keep this file, so it has them all.
{ cat LICENSE; echo; cat "$share/doc/cayleyd/THIRD-PARTY-NOTICES"; } >"$share/doc/cayleyd/copyright"
if [ "$os" = linux ]; then
	# All of it goes below usr/: where /lib is a link to /usr/lib, unpacking a lib/ would replace the link.
	mkdir -p "$root/usr/lib/systemd" "$root/usr/lib/sysusers.d"
	cp -R systemd/system systemd/user "$root/usr/lib/systemd/"
	cp systemd/sysusers.conf "$root/usr/lib/sysusers.d/cayleyd.conf"
fi

name=cayleyd_${version}_${os}_$arch
tar -C "$root" --owner=0 --group=0 --transform "s,^\.,$name," -czf "$out/$name.tar.gz" .
echo "$out/$name.tar.gz"
[ "$os" = linux ] || exit 0

mkdir "$root/DEBIAN"
sed "s/@VERSION@/$version/; s/@ARCH@/$arch/" systemd/debian/control >"$root/DEBIAN/control"
echo /etc/cayleyd/config.yaml >"$root/DEBIAN/conffiles"
install -m 755 systemd/debian/postinst systemd/debian/prerm systemd/debian/postrm "$root/DEBIAN/"
dpkg-deb --root-owner-group -Zgzip --build "$root" "$out/cayleyd_${version}_$arch.deb" >/dev/null
echo "$out/cayleyd_${version}_$arch.deb"
