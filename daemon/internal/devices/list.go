package devices

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"time"

	"github.com/cayleyd/cayleyd/vk"
)

// Listing devices loads every Vulkan driver. One may crash, and some keep tens of megabytes for good,
// so a short-lived copy of this program does it.

// listLimit is how long the drivers may take to list their devices.
const listLimit = 20 * time.Second

type deviceList struct {
	Devices []vk.Info
	Error   string
}

// PrintList is that copy. It writes to descriptor 3, since drivers write to the other two.
func PrintList() (exitStatus int) {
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

// ownProgram returns the path of the running program.
func ownProgram() (string, error) {
	if runtime.GOOS == "linux" {
		return "/proc/self/exe", nil // it still works after `go run` or an upgrade has removed the file
	}
	return os.Executable()
}

func listInChildProcess(arguments []string) ([]vk.Info, error) {
	program, err := ownProgram()
	if err != nil {
		return nil, err
	}
	reader, writer, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer func() { _ = reader.Close() }() // it was only read

	ctx, cancel := context.WithTimeout(context.Background(), listLimit)
	defer cancel()
	child := exec.CommandContext(ctx, program, arguments...)
	child.ExtraFiles = []*os.File{writer}
	err = child.Start()
	_ = writer.Close() // the child has its own copy, and the reader must see the end when that closes
	var list deviceList
	if err == nil {
		err = json.NewDecoder(reader).Decode(&list)
		err = errors.Join(err, child.Wait())
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("listing the Vulkan devices failed, perhaps in a driver: %w", err)
	case list.Error != "":
		return nil, errors.New(list.Error)
	}
	return list.Devices, nil
}
