// Package vk is the kernel.Device that runs compute shaders on Vulkan 1.0.
//
// It enables no feature and no extension: the shaders use 32-bit integers only. Every operation is
// cut into batches that fit fixed buffers, and two batches are in flight, so that the device works
// on one while the CPU takes in the other. A Device is safe for concurrent use; calls take turns.
package vk

//go:generate sh shaders/compile.sh

import (
	"errors"
	"fmt"
	"slices"

	"golang.org/x/sys/unix"

	b "github.com/cayleyd/cayleyd/vk/internal/binding"
)

const (
	installLoader = "install the Vulkan loader and a driver (Debian and Ubuntu: apt install libvulkan1 mesa-vulkan-drivers, or your GPU vendor's driver)"
	installDriver = "install a Vulkan driver (Debian and Ubuntu: apt install mesa-vulkan-drivers, or your GPU vendor's driver)"
)

// Info describes a device.
type Info struct {
	Index int
	Name  string
	// Identity changes with the model of device and with its driver.
	Identity string
	// Software devices run on the CPU.
	Software bool
	// Discrete ones have memory of their own.
	Discrete bool
	// Unusable says what the device lacks, if anything.
	Unusable string

	family uint32
	limits b.PhysicalDeviceLimits
}

// settings are what tests change.
type settings struct {
	load func() (*b.API, error)
	// validate is given the validation layer's messages. If it is nil, the layer is off.
	validate func(message string)
	// staged uses staging buffers even where the device shares the host's memory.
	staged      bool
	bufferBytes int
}

var defaults = settings{load: b.Load, bufferBytes: 8 << 20}

// An instance is an open connection to the drivers.
type instance struct {
	*b.API
	physical []b.Handle
	infos    []Info
	undo     []func() // destroys what has been made, last first
}

func (in *instance) destroy() {
	for _, undo := range slices.Backward(in.undo) {
		undo()
	}
	in.undo = nil
}

func newInstance(s settings) (*instance, error) {
	api, err := s.load()
	if err != nil {
		return nil, fmt.Errorf("there is no Vulkan loader (%w): %s", err, installLoader)
	}
	info := &b.InstanceCreateInfo{SType: b.StructureTypeInstanceCreateInfo, PApplicationInfo: &b.ApplicationInfo{
		SType: b.StructureTypeApplicationInfo, PApplicationName: b.Text("cayleyd"), ApiVersion: 1 << 22,
	}}
	if s.validate != nil {
		info.EnabledLayerCount, info.PpEnabledLayerNames = 1, new(b.Text("VK_LAYER_KHRONOS_validation"))
		info.EnabledExtensionCount, info.PpEnabledExtensionNames = 1, new(b.Text("VK_EXT_debug_utils"))
	}
	var handle b.Handle
	if err := api.CreateInstance(info, 0, &handle).Err("CreateInstance"); err != nil {
		return nil, fmt.Errorf("the Vulkan loader could not start (%w): %s", err, installDriver)
	}
	in := &instance{API: api, undo: []func(){func() { api.DestroyInstance(handle, 0) }}}
	if s.validate != nil {
		var stop func()
		if stop, err = api.Listen(handle, s.validate); err == nil {
			in.undo = append(in.undo, stop)
		}
	}
	if err = errors.Join(err, in.enumerate(handle)); err != nil {
		in.destroy()
		return nil, fmt.Errorf("no Vulkan device was found (%w): %s", err, installDriver)
	}
	return in, nil
}

func (in *instance) enumerate(handle b.Handle) error {
	const most = 32
	count, physical := uint32(most), make([]b.Handle, most)
	if err := in.EnumeratePhysicalDevices(handle, &count, &physical[0]).Err("EnumeratePhysicalDevices"); err != nil {
		return err
	}
	if in.physical = physical[:count]; count == 0 {
		return errors.New("the drivers list none")
	}
	for i, device := range in.physical {
		var p b.PhysicalDeviceProperties
		in.GetPhysicalDeviceProperties(device, &p)
		info := Info{
			Index: i, Name: unix.ByteSliceToString(p.DeviceName[:]), Identity: fmt.Sprintf("%x:%x:%x", p.VendorID, p.DeviceID, p.DriverVersion),
			Software: p.DeviceType == b.PhysicalDeviceTypeCpu, Discrete: p.DeviceType == b.PhysicalDeviceTypeDiscreteGpu, limits: p.Limits,
		}
		in.GetPhysicalDeviceQueueFamilyProperties(device, &count, nil)
		families := make([]b.QueueFamilyProperties, count+1)
		in.GetPhysicalDeviceQueueFamilyProperties(device, &count, &families[0])
		family := slices.IndexFunc(families, func(f b.QueueFamilyProperties) bool { return f.QueueFlags&b.QueueComputeBit != 0 })
		if info.family = uint32(family); family < 0 {
			info.Unusable = "it has no compute queue"
		}
		in.infos = append(in.infos, info)
	}
	return nil
}

// List returns the devices. An error says what to install.
func List() ([]Info, error) {
	in, err := newInstance(defaults)
	if err != nil {
		return nil, err
	}
	defer in.destroy()
	return in.infos, nil
}

// Best returns the usable device that is likely the fastest: a discrete GPU, else any GPU, else software.
func Best(infos []Info) (Info, error) {
	for _, suits := range []func(Info) bool{
		func(i Info) bool { return i.Discrete }, func(i Info) bool { return !i.Software }, func(Info) bool { return true },
	} {
		if at := slices.IndexFunc(infos, func(i Info) bool { return i.Unusable == "" && suits(i) }); at >= 0 {
			return infos[at], nil
		}
	}
	return Info{}, errors.New("no Vulkan device can run compute shaders: " + installDriver)
}
