// Package rendezvous says where a user's daemon listens when no socket is named, so that its clients look there.
//
// The places are, in order: the user's runtime folder, the state folder, and a private folder among the
// temporary files. The daemon takes the first that can hold a socket, and a client tries them all. A cluster's
// nodes often lack the first, and a mounted drive cannot hold a socket.
package rendezvous

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"syscall"

	"github.com/cayleyd/cayleyd/config"
)

// Choose returns the main socket for a new daemon, and makes its folder. The state folder must exist.
func Choose(c *config.Config) (string, error) {
	if c.Socket == c.FolderSocket() {
		return ChooseForFolder(c)
	}
	runtime := filepath.Dir(c.Socket)
	if os.MkdirAll(runtime, 0o700) == nil && !isForeign(runtime) && canHold(c.Socket) == nil {
		return c.Socket, nil
	}
	return ChooseForFolder(c)
}

// ChooseForFolder returns a socket that can be found from the state folder alone.
func ChooseForFolder(c *config.Config) (string, error) {
	folderErr := canHold(c.FolderSocket())
	if folderErr == nil {
		return c.FolderSocket(), nil
	}
	socket, err := choosePrivate(c.StateDir)
	if err != nil {
		return "", fmt.Errorf("there is no place for a socket; name one with --socket. "+
			"For the state folder: %w. Among the temporary files: %w", folderErr, err)
	}
	return socket, nil
}

// Places returns each socket at which the daemon of the state folder may listen.
func Places(c *config.Config) []string {
	if c.Socket == c.FolderSocket() || isForeign(filepath.Dir(c.Socket)) {
		return PlacesOfFolder(c)
	}
	return append([]string{c.Socket}, PlacesOfFolder(c)...)
}

// PlacesOfFolder returns each socket that ChooseForFolder may have given.
func PlacesOfFolder(c *config.Config) []string {
	return append([]string{c.FolderSocket()}, PrivateSockets(c.StateDir)...)
}

// isForeign holds for a folder of another user's, such as the runtime folder that su leaves in the environment.
func isForeign(dir string) bool {
	info, err := os.Stat(dir)
	return err == nil && owner(info) != os.Getuid() && owner(info) != 0
}

func owner(info fs.FileInfo) int { return int(info.Sys().(*syscall.Stat_t).Uid) }

// canHold returns why a socket that only this user can reach cannot be made at a path. File systems refuse in
// many ways, so it makes one beside the path and tries it.
func canHold(path string) error {
	if info, err := os.Lstat(path); err == nil && !isOwnSocket(info) {
		return fmt.Errorf("%s is taken by another file", path)
	}
	trial := filepath.Join(filepath.Dir(path), fmt.Sprintf(".%08x", rand.Uint32())) // no longer than the real name
	listener, err := net.Listen("unix", trial)
	if err != nil {
		return err
	}
	defer func() { _ = listener.Close() }() // which removes it
	if err := os.Chmod(trial, 0o600); err != nil {
		return err
	}
	if info, err := os.Lstat(trial); err != nil || !isOwnSocket(info) || info.Mode().Perm() != 0o600 {
		return errors.New("its file system cannot keep a socket private")
	}
	conn, err := net.Dial("unix", trial)
	if err != nil {
		return err
	}
	return conn.Close()
}

func isOwnSocket(info fs.FileInfo) bool {
	return info.Mode().Type() == fs.ModeSocket && owner(info) == os.Getuid()
}
