package reach

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"sync"

	"github.com/spf13/pflag"

	"github.com/cayleyd/cayleyd/config"
	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/daemon/api"
)

// A Finder finds the daemon for one run of a command.
type Finder struct {
	flags   *pflag.FlagSet
	purpose Purpose
	// socket is where a daemon was last reached.
	socket string
	noted  map[string]bool
}

// NewFinder takes flags that have been through config.AddFlags.
func NewFinder(flags *pflag.FlagSet, p Purpose) *Finder {
	return &Finder{flags: flags, purpose: p, noted: map[string]bool{}}
}

// Settings reads the settings of this run.
func (f *Finder) Settings() (*config.Config, error) { return config.Load(f.flags) }

// errNoDaemon is in the error of Running when nothing listens.
var errNoDaemon = errors.New("no daemon is running")

func newClient(socket string) *api.Client {
	client := api.NewClient(socket)
	var once sync.Once
	client.OnVersion = func(version string) {
		if version != api.Version() && version != "" {
			once.Do(func() {
				output.Say("Warning: this is cayleyctl %s, but the daemon is version %s. "+
					"Restart it: `cayleyctl stop`, or `systemctl restart cayleyd`.", api.Version(), version)
			})
		}
	}
	return client
}

// Running returns a client for the named daemon, else the user's own, else the system's. It starts none.
func (f *Finder) Running(ctx context.Context) (*api.Client, error) {
	c, err := f.Settings()
	if err != nil {
		return nil, err
	}
	if socketIsNamed(c) {
		if err := probe(c.Socket); errors.Is(err, fs.ErrPermission) {
			return nil, forbiddenSocket(c.Socket)
		} else if err != nil {
			return nil, fmt.Errorf("%w at %s; %s", errNoDaemon, c.Socket, howToStart(c.Socket))
		}
		return f.clientFor(ctx, c, c.Socket), nil
	}
	socket, err := ownSocket(c)
	switch {
	case err == nil:
		client := f.clientFor(ctx, c, socket)
		if !c.OwnFolder() && serviceIsInstalled() && startedByClient(ctx, client) {
			return client, f.bypassService(c, serviceTrouble())
		}
		return client, nil
	case c.OwnFolder() || !errors.Is(err, errNoDaemon):
		return nil, err
	case probe(config.SystemSocket) == nil:
		return f.clientFor(ctx, c, config.SystemSocket), nil
	case serviceIsInstalled():
		return nil, serviceError{serviceTrouble()}
	}
	return nil, err
}

// Connect is Running, but starts the user's own daemon where that is right: not for a named socket,
// and never on an empty folder for a command that is about stored data.
func (f *Finder) Connect(ctx context.Context) (*api.Client, error) {
	client, err := f.Running(ctx)
	if !errors.Is(err, errNoDaemon) {
		return client, err
	}
	c, _ := f.Settings() // Running has read them
	if socketIsNamed(c) {
		return nil, err
	}
	unusable, hasService := errors.AsType[serviceError](err)
	if f.purpose != Working && !hasStoredData(c) {
		if hasService {
			return nil, err
		}
		return nil, fmt.Errorf("%w in %s, and no daemon is running", ErrNothingStored, c.StateDir)
	}
	if hasService {
		if err := f.bypassService(c, unusable.trouble); err != nil {
			return nil, err
		}
	}
	socket, err := startDaemon(ctx, c)
	if err != nil {
		return nil, fmt.Errorf("starting a daemon: %w", err)
	}
	f.socket = socket
	return newClient(socket), nil
}

// clientFor returns a client for a daemon that was running already.
func (f *Finder) clientFor(ctx context.Context, c *config.Config, socket string) *api.Client {
	f.socket = socket
	client := newClient(socket)
	if f.flags.Changed("config") && f.purpose == Working {
		if theirs, err := client.Settings(ctx); err == nil && len(unheeded(c, theirs)) > 0 {
			f.NoteUnheeded(c, theirs)
		}
	}
	return client
}

// Status returns the daemon's status, with a socket that this process can use. The one that the daemon names
// may be relative to its own folder, or have been removed by a logout.
func (f *Finder) Status(ctx context.Context, client *api.Client) (api.Status, error) {
	s, err := client.Status(ctx)
	if s.Socket != f.socket && (!filepath.IsAbs(s.Socket) || probe(s.Socket) != nil) {
		s.Socket = f.socket
	}
	return s, err
}

// sayOnce is Say for a note that a command which connects again must not repeat.
func (f *Finder) sayOnce(text string) {
	if !f.noted[text] {
		f.noted[text] = true
		output.Say("%s", text)
	}
}

// HasCode reports whether the daemon refused with some code.
func HasCode(err error, code api.Code) bool {
	refusal, ok := errors.AsType[*api.Error](err)
	return ok && refusal.Code == code
}

// NoneRuns reports whether an error of Running shows that no daemon runs. A service that the user may not reach may
// well be running.
func NoneRuns(err error) bool {
	_, hasService := errors.AsType[serviceError](err)
	return errors.Is(err, errNoDaemon) && (!hasService || mayUseService())
}

// FolderToRestore takes an error of Running, and returns the state folder if a backup may go straight into it.
func (f *Finder) FolderToRestore(cause error) (string, error) {
	if _, unusable := errors.AsType[serviceError](cause); unusable {
		return "", fmt.Errorf("%w. To restore while it is stopped, "+
			"run `sudo cayleyctl --state-dir %s restore FILE`", cause, serviceFolder)
	}
	if !errors.Is(cause, errNoDaemon) {
		return "", cause
	}
	c, _ := f.Settings() // Running has read them
	if socketIsNamed(c) && c.Source("state_dir") == config.FromDefault {
		return "", cause // that daemon's folder is unknown
	}
	return c.StateDir, nil
}
