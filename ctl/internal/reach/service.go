package reach

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/cayleyd/cayleyd/config"
	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/daemon/api"
)

// serviceFolder is the state folder of the system's service.
const serviceFolder = "/var/lib/cayleyd"

// The ways to mend the system's service.
const (
	joinHint    = "join its group with `sudo usermod -aG cayleyd $USER`, and log in again"
	startHint   = "start it with `sudo systemctl enable --now cayleyd`"
	failureHint = "`sudo journalctl -u cayleyd` says why; " +
		"mend that, then run `sudo systemctl reset-failed 'cayleyd.*'` and `sudo systemctl start cayleyd`"
)

// A serviceError is errNoDaemon on a machine whose service is installed, but cannot be used.
type serviceError struct{ trouble string }

func (e serviceError) Error() string { return e.trouble }
func (e serviceError) Unwrap() error { return errNoDaemon }

func pathExists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// serviceIsInstalled leaves out units that have never had a manager to run them, as in a container.
func serviceIsInstalled() bool {
	if pathExists(config.SystemSocket) {
		return true
	}
	if !pathExists("/run/systemd/system") && !pathExists(serviceFolder) {
		return false
	}
	return slices.ContainsFunc([]string{"/usr/lib", "/lib", "/usr/local/lib", "/etc"}, func(base string) bool {
		return pathExists(filepath.Join(base, "systemd/system/cayleyd.socket"))
	})
}

func mayUseService() bool { return !errors.Is(probe(config.SystemSocket), fs.ErrPermission) }

// serviceTrouble says why the installed service is not being used, and how to mend that.
func serviceTrouble() string {
	switch {
	case probe(config.SystemSocket) == nil:
		return "a daemon of your own runs beside the system's service; `cayleyctl stop` ends it"
	case !mayUseService():
		return "you may not use the system's service; " + joinHint
	case exec.Command("systemctl", "is-failed", "--quiet", "cayleyd.service", "cayleyd.socket").Run() == nil:
		return "the system's service has failed; " + failureHint
	}
	return "the system's service is installed but not running; " + startHint
}

// startedByClient tells a daemon that some command happened to start from one that the user chose, by
// the user unit or by hand. Of those on the user's default socket, only the first kind was told its path.
func startedByClient(ctx context.Context, client *api.Client) bool {
	settings, _ := client.Settings(ctx) // the command's own request reports the error
	return slices.ContainsFunc(settings.Values, func(v config.Value) bool {
		return v.Key == "socket" && v.Source == config.FromFlag
	})
}

// bypassService is called before the user's own folder stands in for the installed service, unasked.
// It says so, or refuses if the command would save, replace or delete the wrong data.
func (f *Finder) bypassService(c *config.Config, trouble string) error {
	if f.purpose == Managing {
		return fmt.Errorf("%s. If you mean your own data, add --state-dir %s", trouble, c.StateDir)
	}
	if f.purpose != Stopping {
		f.sayOnce(fmt.Sprintf("Note: %s. Using your own daemon, which CAYLEYD_STATE_DIR=%s chooses without this note.",
			trouble, c.StateDir))
	}
	return nil
}

// NoteIfServiceFailed says where to look if the system's service went away during a command.
func (f *Finder) NoteIfServiceFailed(err error) {
	if f.socket == config.SystemSocket && HasCode(err, api.CodeInterrupted) {
		output.Say("The system's service may have failed: %s.", failureHint)
	}
}
