package reach

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/cayleyd/cayleyd/config"
	"github.com/cayleyd/cayleyd/internal/rendezvous"
)

func probe(socket string) error {
	conn, err := net.DialTimeout("unix", socket, time.Second)
	if errors.Is(err, syscall.EAGAIN) {
		return nil // it listens, and is only busy
	} else if err != nil {
		return err
	}
	return conn.Close()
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
