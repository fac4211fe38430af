package daemon

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/gofrs/flock"

	"github.com/cayleyd/cayleyd/config"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/internal/rendezvous"
	"github.com/cayleyd/cayleyd/persist"
)

// A daemon listens on the socket of its settings, or the one that systemd passes. That one can vanish,
// as the user's runtime folder does at logout, and a client may not know it. So the daemon also listens
// in its state folder, or at a stand-in for that, where whoever finds the folder locked can reach the daemon
// that holds it.

var errSocketTaken = errors.New("another cayleyd is using this socket")

// A socket is one that the daemon made itself, and that only its owner can reach.
type socket struct {
	*net.UnixListener
	path   string
	file   fs.FileInfo
	lock   *flock.Flock
	closed sync.Once
	// isTemporary means that its folder is among the temporary files, and may be cleared away with it.
	isTemporary bool
}

// listen makes a socket in a folder that exists, clearing a stale one.
func listen(c *config.Config, path string) (*socket, error) {
	s := &socket{path: path, lock: flock.New(path + ".lock")}
	s.isTemporary = slices.Contains(rendezvous.PrivateSockets(c.StateDir), path)
	if err := s.bind(); err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), s.lock.Close())
	}
	return s, nil
}

func (s *socket) bind() error {
	if held, err := s.lock.TryLock(); err != nil {
		return err
	} else if !held {
		return errSocketTaken
	}
	if err := clearStale(s.path); err != nil {
		return err
	}
	mask := syscall.Umask(0o077) // it is the whole process's, so it must suit files and folders too
	listener, err := net.ListenUnix("unix", &net.UnixAddr{Name: s.path, Net: "unix"})
	syscall.Umask(mask)
	if err != nil {
		return err
	}
	s.file, err = os.Lstat(s.path)
	if err := errors.Join(err, os.Chmod(s.path, 0o600)); err != nil {
		return errors.Join(err, listener.Close())
	}
	listener.SetUnlinkOnClose(false)
	s.UnixListener = listener
	return nil
}

// Close removes the socket's file, unless systemd has put one of its own there since.
func (s *socket) Close() (err error) {
	s.closed.Do(func() {
		if now, statErr := os.Lstat(s.path); statErr == nil && os.SameFile(now, s.file) {
			err = os.Remove(s.path)
		}
		err = errors.Join(err, s.UnixListener.Close(), s.lock.Close())
	})
	return err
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

// openSockets returns all that the daemon listens on, with the main one first. passed may be nil.
func (d *daemon) openSockets(c *config.Config, passed net.Listener) (_ []net.Listener, err error) {
	main := passed
	if main == nil {
		if main, err = listenAtMain(c); err != nil {
			return nil, err
		}
		if path := main.Addr().String(); path != c.Socket {
			d.log.Info("the usual place cannot hold the socket", "usual", c.Socket, "socket", path)
		}
	}
	listeners := []net.Listener{main}
	if forFolder, err := listenForFolder(c); err == nil {
		listeners = append(listeners, forFolder)
	} else if !errors.Is(err, errSocketTaken) { // by the main one, since the folder is ours
		d.log.Warn("there is no socket for the state folder", "error", err)
	}
	return listeners, nil
}

// listenAtMain listens on the socket that was named, or else at the best place that can hold one.
func listenAtMain(c *config.Config) (_ *socket, err error) {
	path := c.Socket
	if c.Source("socket") == config.FromDefault {
		path, err = rendezvous.Choose(c)
	} else {
		err = os.MkdirAll(filepath.Dir(path), 0o700)
	}
	if err != nil {
		return nil, err
	}
	return listen(c, path)
}

func listenForFolder(c *config.Config) (*socket, error) {
	path, err := rendezvous.ChooseForFolder(c)
	if err != nil {
		return nil, err
	}
	return listen(c, path)
}

// renewed returns a socket in place of one whose file is gone.
func (s *socket) renewed(c *config.Config) (*socket, error) {
	if s.isTemporary {
		return listenForFolder(c) // by now the old folder's name may be another user's
	}
	return listen(c, s.path)
}

// renewSockets makes each of the daemon's own sockets anew if its file is gone and its folder is
// there, as at the first login after a logout.
func (d *daemon) renewSockets() {
	for i, listener := range d.listeners {
		old, own := listener.(*socket)
		if !own {
			continue
		}
		if _, err := os.Lstat(old.path); !errors.Is(err, fs.ErrNotExist) {
			continue
		}
		_ = old.Close() // nobody can reach it
		if renewed, err := old.renewed(d.Config()); err == nil {
			d.log.Info("the socket had been deleted, and is back", "socket", renewed.path)
			d.listeners[i] = renewed
			go d.server.Accept(renewed)
		}
	}
}

// takeOverLimit is how long a daemon that systemd started waits for another to leave its folder.
const takeOverLimit = 2 * stopLimit

// takeOverFolder opens the state folder for a daemon that systemd started. If a client has started
// another there, systemd would restart this one in vain while its own clients wait. So the other is
// asked to stop, and its batches and detached jobs go on here.
func (d *daemon) takeOverFolder(c *config.Config) (*persist.Folder, error) {
	ctx, cancel := context.WithTimeout(d.ctx, takeOverLimit)
	defer cancel()
	for {
		folder, err := persist.Open(c.StateDir, c.DiskBudget, d.log)
		if !errors.Is(err, persist.ErrLocked) || ctx.Err() != nil {
			return folder, err
		}
		for _, place := range rendezvous.PlacesOfFolder(c) {
			if other, err := api.NewClient(place).Stop(ctx); err == nil {
				d.log.Info("took the state folder over from another daemon", "pid", other.PID)
			}
		}
		time.Sleep(50 * time.Millisecond) // it may be just starting, or just exiting
	}
}
