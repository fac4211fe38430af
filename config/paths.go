package config

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// SystemSocket is where the system's daemon listens.
const SystemSocket = "/run/cayleyd.sock"

// maxSocketPath is the longest that every supported system takes.
const maxSocketPath = 103

// xdg returns a folder of the user's: a variable's value, else a path below the home folder, else "".
func xdg(variable, belowHome string) string {
	if dir := os.Getenv(variable); filepath.IsAbs(dir) {
		return dir
	}
	if home, err := os.UserHomeDir(); err == nil {
		return filepath.Join(home, belowHome)
	}
	return ""
}

func userFile() string {
	return filepath.Join(cmp.Or(xdg("XDG_CONFIG_HOME", ".config"), "/etc"), "cayleyd", "config.yaml")
}

// OwnFolder reports whether the state folder was named for this run, so that it has a daemon of its own.
func (c *Config) OwnFolder() bool {
	return c.Source("state_dir") == FromEnv || c.Source("state_dir") == FromFlag
}

// placeFiles fills in the folder and the socket, and makes the folder absolute.
func (c *Config) placeFiles() (err error) {
	if home := xdg("XDG_STATE_HOME", ".local/state"); c.StateDir == "" && home != "" {
		c.StateDir = filepath.Join(home, "cayleyd")
	} else if c.StateDir == "" && c.Socket == "" {
		return errors.New("there is no home folder to keep state in: set HOME or --state-dir")
	}
	if c.StateDir != "" {
		if c.StateDir, err = filepath.Abs(c.StateDir); err != nil {
			return err
		}
	}
	if c.Socket == "" {
		c.Socket = c.defaultSocket()
	}
	if len(c.Socket) > maxSocketPath {
		return fmt.Errorf("the socket's path has %d bytes, and the system's limit is %d: "+
			"name a shorter one with --socket", len(c.Socket), maxSocketPath)
	}
	c.value("socket").Value, c.value("state_dir").Value = c.Socket, c.StateDir
	return nil
}

func (c *Config) defaultSocket() string {
	if runtime := os.Getenv("XDG_RUNTIME_DIR"); filepath.IsAbs(runtime) && !c.OwnFolder() {
		return socketIn(runtime)
	}
	return c.FolderSocket()
}

// FolderSocket returns where the daemon that holds the state folder listens, whatever its other socket is.
func (c *Config) FolderSocket() string { return socketIn(c.StateDir) }

// socketIn returns the path of a folder's socket, or a stand-in if that would be too long.
func socketIn(dir string) string {
	socket := filepath.Join(dir, "cayleyd.sock")
	if len(socket) > maxSocketPath {
		digest := sha256.Sum256([]byte(socket))
		socket = fmt.Sprintf("/tmp/cayleyd-%d-%x.sock", os.Getuid(), digest[:8])
	}
	return socket
}
