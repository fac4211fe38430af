package daemon

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"time"

	"github.com/cayleyd/cayleyd/vk"
)

// Listing devices loads every Vulkan driver. One may crash, and some keep tens of megabytes for good,
// so a short-lived copy of this program does it.
const listArgument = "list-devices"

// ownArguments are those that make this program the daemon: none for cayleyd, one for cayleyctl.
var ownArguments []string

type deviceList struct {
	Devices []vk.Info
	Error   string
}

// printDevices writes to descriptor 3, since drivers write to the other two.
func printDevices() (exitStatus int) {
	devices, err := vk.List()
	list := deviceList{Devices: devices}
	if err != nil {
		list.Error = err.Error()
	}
	if json.NewEncoder(os.NewFile(3, "list")).Encode(list) != nil {
		return 1
	}
	return 0
}

func listApart() ([]vk.Info, error) {
	self, err := os.Executable()
	if runtime.GOOS == "linux" {
		self, err = "/proc/self/exe", nil // it still works after `go run` or an upgrade has removed the file
	}
	from, to, pipeErr := os.Pipe()
	if err = errors.Join(err, pipeErr); err != nil {
		return nil, err
	}
	defer func() { _ = from.Close() }() // it was only read
	ctx, cancel := context.WithTimeout(context.Background(), 20*time.Second)
	defer cancel()
	cmd := exec.CommandContext(ctx, self, append(slices.Clone(ownArguments), listArgument)...)
	cmd.ExtraFiles = []*os.File{to}
	var list deviceList
	if err = errors.Join(cmd.Start(), to.Close()); err == nil {
		err = errors.Join(json.NewDecoder(from).Decode(&list), cmd.Wait())
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("listing the Vulkan devices failed, perhaps in a driver: %w", err)
	case list.Error != "":
		return nil, errors.New(list.Error)
	}
	return list.Devices, nil
}
