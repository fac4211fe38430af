package ctl

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/gofrs/flock"

	"github.com/cayleyd/cayleyd/config"
	"github.com/cayleyd/cayleyd/daemon/api"
)

// errNoDaemon is in the error of running when nothing listens.
var errNoDaemon = errors.New("no daemon is running")

func (a *app) settings() (*config.Config, error) { return config.Load(a.root.PersistentFlags()) }

func probe(socket string) error {
	conn, err := net.DialTimeout("unix", socket, time.Second)
	if errors.Is(err, syscall.EAGAIN) {
		return nil // it listens, and is only busy
	} else if err != nil {
		return err
	}
	return conn.Close()
}

func newClient(socket string) *api.Client {
	client := api.NewClient(socket)
	var once sync.Once
	client.OnVersion = func(version string) {
		if version != api.Version() && version != "" {
			once.Do(func() {
				say("Warning: this is cayleyctl %s, but the daemon is version %s. Restart it: `cayleyctl stop`, or `systemctl restart cayleyd`.", api.Version(), version)
			})
		}
	}
	return client
}

// running returns a client for the named daemon, else the user's own, else the system's.
func (a *app) running() (*api.Client, error) {
	c, err := a.settings()
	if err != nil {
		return nil, err
	}
	named := c.Source("socket") != config.FromDefault
	if info, err := os.Stat(c.Socket); err == nil && !named && int(info.Sys().(*syscall.Stat_t).Uid) != os.Getuid() {
		return nil, fmt.Errorf("%s belongs to another user; remove it, or name a socket with --socket", c.Socket)
	}
	switch err = probe(c.Socket); {
	case err == nil:
		return newClient(c.Socket), nil
	case errors.Is(err, fs.ErrPermission):
		return nil, fmt.Errorf("you may not use the socket %s; for the system's daemon, join the group cayleyd and log in again", c.Socket)
	case named:
		return nil, fmt.Errorf("%w at %s; start one with `cayleyd --socket %s`", errNoDaemon, c.Socket, c.Socket)
	case !c.OwnFolder() && probe(config.SystemSocket) == nil:
		return newClient(config.SystemSocket), nil
	}
	return nil, fmt.Errorf("%w; any search starts one, and so does `cayleyd`", errNoDaemon)
}

// connect is running, but starts a daemon for the user if there is none and no socket was named.
func (a *app) connect(ctx context.Context) (*api.Client, error) {
	client, err := a.running()
	if !errors.Is(err, errNoDaemon) {
		return client, err
	}
	c, _ := a.settings() // running has read them
	if c.Source("socket") != config.FromDefault {
		return nil, err
	}
	if err := startDaemon(ctx, c); err != nil {
		return nil, fmt.Errorf("starting a daemon: %w", err)
	}
	return newClient(c.Socket), nil
}

const (
	startLimit = 30 * time.Second
	idleExit   = "15m"
	maxLogSize = 4 << 20
)

// startDaemon runs this program as a daemon in the background, and waits until it listens. Clients
// that start together take turns under a lock, so the first starts it and the others find it.
func startDaemon(ctx context.Context, c *config.Config) error {
	ctx, cancel := context.WithTimeout(ctx, startLimit)
	defer cancel()
	if err := os.MkdirAll(c.StateDir, 0o700); err != nil {
		return err
	}
	turn := flock.New(filepath.Join(c.StateDir, "start.lock"))
	if _, err := turn.TryLockContext(ctx, 5*time.Millisecond); err != nil {
		return err
	}
	defer func() { _ = turn.Close() }() // exiting lets go of it too
	if probe(c.Socket) == nil {
		return nil
	}
	awaitFolder(ctx, c)
	logPath := filepath.Join(c.StateDir, "daemon.log")
	if info, err := os.Stat(logPath); err == nil && info.Size() > maxLogSize {
		_ = os.Rename(logPath, logPath+".old") // else it only grows
	}
	exited, err := spawn(c, logPath)
	for err == nil && probe(c.Socket) != nil {
		select {
		case <-exited:
			log, _ := os.ReadFile(logPath)
			lines := strings.Split(strings.TrimSpace(string(log)), "\n")
			return errors.New(strings.TrimPrefix(lines[len(lines)-1], "cayleyd: "))
		case <-ctx.Done():
			return fmt.Errorf("it did not listen within %v; see %s", startLimit, logPath)
		case <-time.After(3 * time.Millisecond):
		}
	}
	return err
}

// awaitFolder gives a daemon that is just stopping, or just starting, the time to do so.
func awaitFolder(ctx context.Context, c *config.Config) {
	lock := flock.New(filepath.Join(c.StateDir, "lock"))
	defer func() { _ = lock.Close() }() // the daemon takes it for itself
	for until := time.Now().Add(5 * time.Second); time.Now().Before(until) && ctx.Err() == nil && probe(c.Socket) != nil; time.Sleep(10 * time.Millisecond) {
		if free, err := lock.TryLock(); free || err != nil {
			return
		}
	}
}

func spawn(c *config.Config, logPath string) (exited <-chan struct{}, err error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	log, err := os.OpenFile(logPath, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return nil, err
	}
	defer func() { _ = log.Close() }() // the daemon has its own copy
	cmd := exec.Command(self, daemonArgument, "--socket", c.Socket, "--state-dir", c.StateDir)
	if c.Source("idle_exit") == config.FromDefault && c.Cluster.URL == "" {
		cmd.Args = append(cmd.Args, "--idle-exit", idleExit)
	}
	if file, err := filepath.Abs(c.File); c.File != "" && err == nil {
		cmd.Args = append(cmd.Args, "--config", file)
	}
	cmd.Dir, cmd.Stderr, cmd.SysProcAttr = "/", log, &syscall.SysProcAttr{Setsid: true}
	cmd.Env = append(os.Environ(), "JOURNAL_STREAM=", "NOTIFY_SOCKET=") // they are not meant for it
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		_ = cmd.Wait() // its log says why
	}()
	return done, nil
}
