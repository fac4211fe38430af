package reach

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/gofrs/flock"

	"github.com/cayleyd/cayleyd/config"
	"github.com/cayleyd/cayleyd/internal/rendezvous"
)

const (
	startLimit = 30 * time.Second
	idleExit   = "15m"
	maxLogSize = 4 << 20
)

// startDaemon runs this program as a daemon in the background, and returns its socket once it listens.
// Clients that start together take turns under a lock, so the first starts it and the others find it.
func startDaemon(ctx context.Context, c *config.Config) (socket string, err error) {
	if owner, exists := ownerOf(c.StateDir); exists && c.StateDir == serviceFolder && owner != os.Getuid() {
		return "", fmt.Errorf("%s is the service's, and it could not read files that you made there; %s",
			c.StateDir, startHint)
	}
	ctx, cancel := context.WithTimeout(ctx, startLimit)
	defer cancel()
	if err := os.MkdirAll(c.StateDir, 0o700); err != nil {
		return "", err
	}
	turn := flock.New(filepath.Join(c.StateDir, "start.lock"))
	if _, err := turn.TryLockContext(ctx, 5*time.Millisecond); err != nil {
		return "", err
	}
	defer func() { _ = turn.Close() }() // exiting lets go of it too
	if socket, err := awaitFolder(ctx, c); !errors.Is(err, errNoDaemon) {
		return socket, err
	}
	logPath := filepath.Join(c.StateDir, "daemon.log")
	if info, err := os.Stat(logPath); err == nil && info.Size() > maxLogSize {
		_ = os.Rename(logPath, logPath+".old") // else it only grows
	}
	if socket, err = rendezvous.Choose(c); err != nil {
		return "", err
	}
	exited, err := spawn(c, socket, logPath)
	for err == nil && probe(socket) != nil {
		select {
		case <-exited:
			return "", lastWords(logPath)
		case <-ctx.Done():
			return "", fmt.Errorf("it did not listen within %v; see %s", startLimit, logPath)
		case <-time.After(3 * time.Millisecond):
		}
	}
	return socket, err
}

// lastWords returns the error with which a daemon exited.
func lastWords(logPath string) error {
	log, _ := os.ReadFile(logPath)
	text := "\n" + strings.TrimSpace(string(log))
	at := strings.LastIndex(text, "\ncayleyd: ")
	if at < 0 || strings.Contains(text[at:], "\ntime=") { // none, or that of an earlier run, with log lines after it
		return fmt.Errorf("it exited at once; see %s", logPath)
	}
	return errors.New(strings.TrimPrefix(text[at:], "\ncayleyd: "))
}

// awaitFolder is ownSocket, but gives a daemon that is just stopping, or just starting, the time to do so.
func awaitFolder(ctx context.Context, c *config.Config) (socket string, err error) {
	lock := flock.New(filepath.Join(c.StateDir, "lock"))
	defer func() { _ = lock.Close() }() // the daemon takes it for itself
	for until := time.Now().Add(5 * time.Second); ; time.Sleep(10 * time.Millisecond) {
		socket, err := ownSocket(c)
		if !errors.Is(err, errNoDaemon) || time.Now().After(until) || ctx.Err() != nil {
			return socket, err
		}
		if free, lockErr := lock.TryLock(); free || lockErr != nil {
			return "", err
		}
	}
}

func spawn(c *config.Config, socket, logPath string) (exited <-chan struct{}, err error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	log, err := os.OpenFile(logPath, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return nil, err
	}
	defer func() { _ = log.Close() }() // the daemon has its own copy
	cmd := exec.Command(self, DaemonArgument, "--socket", socket, "--state-dir", c.StateDir)
	if c.Source("idle_exit") == config.FromDefault && c.Cluster.URL == "" {
		cmd.Args = append(cmd.Args, "--idle-exit", idleExit)
	}
	if file, err := filepath.Abs(c.File); c.File != "" && err == nil {
		cmd.Args = append(cmd.Args, "--config", file)
	}
	cmd.Dir = "/"
	cmd.Stderr = log
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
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

// DaemonArgument makes the program a daemon, if it comes first.
const DaemonArgument = "run-daemon"
