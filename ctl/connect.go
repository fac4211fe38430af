package ctl

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"sync"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/cayleyd/cayleyd/config"
	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/internal/rendezvous"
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
				say("Warning: this is cayleyctl %s, but the daemon is version %s. "+
					"Restart it: `cayleyctl stop`, or `systemctl restart cayleyd`.", api.Version(), version)
			})
		}
	}
	return client
}

// running returns a client for the named daemon, else the user's own, else the system's. It starts none.
func (a *app) running() (*api.Client, error) {
	c, err := a.settings()
	if err != nil {
		return nil, err
	}
	if socketIsNamed(c) {
		if err := probe(c.Socket); errors.Is(err, fs.ErrPermission) {
			return nil, forbiddenSocket(c.Socket)
		} else if err != nil {
			return nil, fmt.Errorf("%w at %s; %s", errNoDaemon, c.Socket, howToStart(c.Socket))
		}
		return a.clientFor(c, c.Socket), nil
	}
	socket, err := ownSocket(c)
	switch {
	case err == nil:
		client := a.clientFor(c, socket)
		if !c.OwnFolder() && serviceIsInstalled() && startedByClient(a.command.Context(), client) {
			return client, a.bypassService(c, serviceTrouble())
		}
		return client, nil
	case c.OwnFolder() || !errors.Is(err, errNoDaemon):
		return nil, err
	case probe(config.SystemSocket) == nil:
		return a.clientFor(c, config.SystemSocket), nil
	case serviceIsInstalled():
		return nil, serviceError{serviceTrouble()}
	}
	return nil, err
}

// connect is running, but starts the user's own daemon where that is right: not for a named socket,
// and never on an empty folder for a command that is about stored data.
func (a *app) connect(ctx context.Context) (*api.Client, error) {
	client, err := a.running()
	if !errors.Is(err, errNoDaemon) {
		return client, err
	}
	c, _ := a.settings() // running has read them
	if socketIsNamed(c) {
		return nil, err
	}
	unusable, hasService := errors.AsType[serviceError](err)
	if a.purpose() != searching && !hasStoredData(c) {
		if hasService {
			return nil, err
		}
		return nil, fmt.Errorf("%w in %s, and no daemon is running", errNothingStored, c.StateDir)
	}
	if hasService {
		if err := a.bypassService(c, unusable.trouble); err != nil {
			return nil, err
		}
	}
	socket, err := startDaemon(ctx, c)
	if err != nil {
		return nil, fmt.Errorf("starting a daemon: %w", err)
	}
	a.socket = socket
	return newClient(socket), nil
}

// withDaemon returns the body of a command that talks to the daemon that connect finds.
func (a *app) withDaemon(
	run func(ctx context.Context, client *api.Client, args []string) error,
) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		client, err := a.connect(cmd.Context())
		if err != nil {
			return err
		}
		return run(cmd.Context(), client, args)
	}
}

// clientFor returns a client for a daemon that was running already.
func (a *app) clientFor(c *config.Config, socket string) *api.Client {
	a.socket = socket
	client := newClient(socket)
	if a.root.PersistentFlags().Changed("config") && a.purpose() == searching {
		if theirs, err := client.Settings(a.command.Context()); err == nil && len(unheeded(c, theirs)) > 0 {
			a.noteUnheeded(c, theirs)
		}
	}
	return client
}

func socketIsNamed(c *config.Config) bool { return c.Source("socket") != config.FromDefault }

// ownSocket returns where the daemon of the state folder listens, or errNoDaemon.
func ownSocket(c *config.Config) (string, error) {
	for _, socket := range rendezvous.Places(c) {
		// Anything may lie in a shared place, but what is in the state folder stands for the folder's daemon.
		isInFolder := filepath.Dir(socket) == c.StateDir
		if isAnothers(c, socket) {
			if isInFolder {
				return "", fmt.Errorf("%s belongs to another user; remove it, or name a socket with --socket", socket)
			}
			continue
		}
		if err := probe(socket); err == nil {
			return socket, nil
		} else if errors.Is(err, fs.ErrPermission) && isInFolder {
			return "", forbiddenSocket(socket)
		}
	}
	return "", fmt.Errorf("%w; any search starts one, and so does `cayleyd`", errNoDaemon)
}

// isAnothers holds for a socket that is neither the user's own, nor that of the owner of a folder that was named.
func isAnothers(c *config.Config, socket string) bool {
	owner, exists := ownerOf(socket)
	if !exists || owner == os.Getuid() {
		return false
	}
	folderOwner, _ := ownerOf(c.StateDir)
	return owner != folderOwner || !c.OwnFolder()
}

// ownerOf returns the user that a file belongs to, or -1.
func ownerOf(path string) (uid int, exists bool) {
	info, err := os.Stat(path)
	if err != nil {
		return -1, false
	}
	return int(info.Sys().(*syscall.Stat_t).Uid), true
}

func forbiddenSocket(socket string) error {
	if socket == config.SystemSocket {
		return fmt.Errorf("you may not use the socket %s; %s", socket, joinHint)
	}
	return fmt.Errorf("you may not use the socket %s", socket)
}

func howToStart(socket string) string {
	if socket == config.SystemSocket && serviceIsInstalled() {
		return serviceTrouble()
	}
	return fmt.Sprintf("start one with `cayleyd --socket %s`", socket)
}
