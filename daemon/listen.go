package daemon

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"syscall"

	"github.com/gofrs/flock"

	"github.com/cayleyd/cayleyd/daemon/api"
)

var errSocketTaken = errors.New("another cayleyd is using this socket")

// listen opens a socket that only its owner can reach, clearing a stale one. The lock must be held
// for as long as the socket is served.
func listen(path string) (net.Listener, *flock.Flock, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, nil, err
	}
	lock := flock.New(path + ".lock")
	held, err := lock.TryLock()
	if err == nil && !held {
		err = errSocketTaken
	}
	if err == nil {
		err = clearStale(path)
	}
	if err != nil {
		return nil, nil, errors.Join(fmt.Errorf("%s: %w", path, err), lock.Close())
	}
	defer syscall.Umask(syscall.Umask(0o177))
	listener, err := net.Listen("unix", path)
	return listener, lock, err
}

func clearStale(path string) error {
	info, err := os.Lstat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case info.Mode().Type() != fs.ModeSocket:
		return errors.New("it exists and is not a socket")
	}
	if conn, err := net.Dial("unix", path); err == nil {
		return errors.Join(errSocketTaken, conn.Close()) // systemd holds it, and takes no lock
	}
	return os.Remove(path)
}

// A peer is the process at the other end of a connection.
type peer struct {
	uid     uint32
	refused bool // it is one connection too many
}

type peerKey struct{}

func peerOf(r *http.Request) peer {
	p, _ := r.Context().Value(peerKey{}).(peer)
	return p
}

func (p peer) admin() bool { return p.uid == 0 || int(p.uid) == os.Getuid() }

func (p peer) owns(job api.Job) bool { return p.admin() || p.uid == job.Owner }

// greet is called for each new connection, in the order of their arrival.
func (d *daemon) greet(ctx context.Context, conn net.Conn) context.Context {
	p := peer{uid: math.MaxUint32} // nobody, unless the kernel says otherwise
	if raw, err := conn.(*net.UnixConn).SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) {
			if uid, err := peerUID(int(fd)); err == nil {
				p.uid = uid
			}
		})
	}
	open, limit := d.connections.Add(1), int64(d.config.Load().MaxConnections)
	if p.refused = open > limit; open > 2*limit+16 {
		_ = conn.Close() // there is not even room to say why
	}
	return context.WithValue(ctx, peerKey{}, p)
}

func (d *daemon) track(_ net.Conn, state http.ConnState) {
	if state == http.StateClosed {
		d.connections.Add(-1)
	}
}
