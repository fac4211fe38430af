package rendezvous

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A private folder has a random name, so that no other user can take it first. The state folder lists it in a
// file, one folder a line, since machines that share a state folder each have their own temporary files.
// The list is not trusted: after a reboot anyone may make a folder of a listed name.
const (
	listName   = "socket-folders"
	mostListed = 64
	socketName = "cayleyd.sock"
)

// PrivateSockets returns the sockets of a state folder's private folders on this machine.
func PrivateSockets(stateDir string) (sockets []string) {
	for _, dir := range listed(stateDir) {
		if isPrivate(dir, stateDir) {
			sockets = append(sockets, filepath.Join(dir, socketName))
		}
	}
	return sockets
}

func listed(stateDir string) []string {
	text, _ := os.ReadFile(filepath.Join(stateDir, listName)) // most state folders have no list
	return slices.DeleteFunc(strings.Split(string(text), "\n"), func(line string) bool { return !filepath.IsAbs(line) })
}

// isPrivate holds for a folder, not a link, that only this user may enter. Root may stand in for the owner of the
// state folder.
func isPrivate(dir, stateDir string) bool {
	info, err := os.Lstat(dir)
	if err != nil || !info.IsDir() || info.Mode().Perm() != 0o700 {
		return false
	}
	if owner(info) == os.Getuid() {
		return true
	}
	state, err := os.Stat(stateDir)
	return err == nil && os.Getuid() == 0 && owner(info) == owner(state)
}

// choosePrivate returns a socket in a private folder, which it makes and lists if there is none yet.
func choosePrivate(stateDir string) (socket string, err error) {
	for _, socket := range PrivateSockets(stateDir) {
		if canHold(socket) == nil {
			return socket, nil
		}
	}
	for _, parent := range []string{os.TempDir(), "/tmp", "/var/tmp", "/dev/shm"} {
		if socket, err = makePrivate(parent, stateDir); err == nil {
			break
		}
	}
	return socket, err
}

func makePrivate(parent, stateDir string) (string, error) {
	if !filepath.IsAbs(parent) || letsOthersRename(parent) {
		return "", errors.New(parent + " is not a safe place")
	}
	dir, err := os.MkdirTemp(parent, "cayleyd-")
	if err != nil {
		return "", err
	}
	socket := filepath.Join(dir, socketName)
	if err = canBind(socket, stateDir); err == nil {
		err = addToList(stateDir, dir)
	}
	if err != nil {
		return "", errors.Join(err, os.Remove(dir))
	}
	return socket, nil
}

// canBind is canHold for a socket in a new private folder.
func canBind(socket, stateDir string) error {
	const longestPath = 103 // that every supported system takes
	if len(socket) > longestPath || !isPrivate(filepath.Dir(socket), stateDir) {
		return errors.New(socket + " is too long, or cannot be kept private")
	}
	return canHold(socket)
}

// letsOthersRename reports whether another user could swap a folder in dir for one of their own.
func letsOthersRename(dir string) bool {
	info, err := os.Stat(dir)
	if err != nil {
		return false // making a folder there gives the error
	}
	isShared := info.Mode().Perm()&0o022 != 0
	return isForeign(dir) || isShared && info.Mode()&fs.ModeSticky == 0
}

// addToList replaces the list at one stroke, so that a client never reads half of it.
func addToList(stateDir, dir string) error {
	dirs := append([]string{dir}, listed(stateDir)...)
	text := strings.Join(dirs[:min(len(dirs), mostListed)], "\n") + "\n"
	list := filepath.Join(stateDir, listName)
	if err := os.WriteFile(list+".new", []byte(text), 0o600); err != nil {
		return err
	}
	return os.Rename(list+".new", list)
}
