package devices

import (
	"context"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/cayleyd/cayleyd/daemon/api"
	"github.com/cayleyd/cayleyd/daemon/internal/fastest"
	"github.com/cayleyd/cayleyd/daemon/internal/measure"
	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
	"github.com/cayleyd/cayleyd/vk"
)

// A Set finds and opens Vulkan devices, each only when it is first asked for.
type Set struct {
	log  *slog.Logger
	list func() ([]vk.Info, error)

	opening sync.Mutex         // held for slow work; Describe never waits for it
	opened  map[int]*vk.Device // by Info.Index
	auto    atomic.Pointer[autoDevices]
}

// autoDevices are the GPUs that the choice "auto" may use.
type autoDevices struct {
	gpus    []vk.Info
	chooser *fastest.Chooser
	// whyNone is the reason if there are no GPUs.
	whyNone string
}

// NewSet takes the arguments with which this program calls PrintList.
func NewSet(log *slog.Logger, listArguments []string) *Set {
	list := func() ([]vk.Info, error) { return listInChildProcess(listArguments) }
	return &Set{log: log, list: sync.OnceValues(list), opened: map[int]*vk.Device{}}
}

// open returns an open device, in place of a lost one if need be. The caller holds opening.
func (s *Set) open(info vk.Info) (*vk.Device, error) {
	if device := s.opened[info.Index]; device != nil {
		if !device.Lost() {
			return device, nil
		}
		device.Close()
		delete(s.opened, info.Index)
	}
	device, err := vk.Open(info)
	if err == nil {
		s.opened[info.Index] = device
	}
	return device, err
}

// Close closes the devices that were opened.
func (s *Set) Close() {
	s.opening.Lock()
	defer s.opening.Unlock()
	for _, device := range s.opened {
		device.Close()
	}
}

// Choose implements search.Config.Devices.
func (s *Set) Choose(choice search.DeviceChoice, cpu kernel.Device) (kernel.Device, error) {
	s.opening.Lock()
	defer s.opening.Unlock()
	if choice == search.DeviceVulkan {
		return s.openBest()
	}
	if s.auto.Load() == nil {
		s.auto.Store(s.openGPUs())
	}
	if auto := s.auto.Load(); len(auto.gpus) > 0 {
		return auto.chooser.Device(cpu), nil
	}
	return cpu, nil
}

// openBest opens the device that is likely the fastest, even a software one. The caller holds opening.
func (s *Set) openBest() (kernel.Device, error) {
	infos, err := s.list()
	if err != nil {
		return nil, err
	}
	best, err := vk.Best(infos)
	if err != nil {
		return nil, err
	}
	return s.open(best)
}

// realGPUs returns the usable devices that are not software, and what to say if there is none.
func (s *Set) realGPUs() (gpus []vk.Info, whyNone string) {
	infos, err := s.list()
	if err != nil {
		return nil, err.Error()
	}
	whyNone = "no Vulkan device is usable"
	for _, info := range infos {
		if info.Software {
			whyNone = "there is no GPU, and a software device is never chosen"
		} else if info.Unusable == "" {
			gpus = append(gpus, info)
		}
	}
	return gpus, whyNone
}

// openGPUs opens all real GPUs that can be opened. The caller holds opening.
func (s *Set) openGPUs() *autoDevices {
	infos, whyNone := s.realGPUs()
	auto := &autoDevices{whyNone: whyNone}
	var opened []kernel.Device
	for _, info := range infos {
		device, err := s.open(info)
		if err != nil {
			s.log.Warn("a GPU cannot be used", "device", info.Name, "error", err)
			auto.whyNone = fmt.Sprintf("%s failed: %v", info.Name, err)
			continue
		}
		auto.gpus = append(auto.gpus, info)
		opened = append(opened, device)
	}
	if len(opened) == 0 {
		s.log.Info("searches use the CPU", "reason", auto.whyNone)
	}
	auto.chooser = fastest.NewChooser(opened, s.log)
	return auto
}

// Describe says what the choice "auto" uses and why, and lists all Vulkan devices.
func (s *Set) Describe() (name, reason string, list []api.Device) {
	auto := s.auto.Load()
	if auto == nil {
		auto = &autoDevices{whyNone: "the GPUs are tried when a search first needs one"}
		if gpus, whyNone := s.realGPUs(); len(gpus) == 0 {
			auto.whyNone = whyNone
		}
	}
	name, reason = kernel.CPU{}.Name(), auto.whyNone
	if len(auto.gpus) > 0 {
		name, reason = auto.chooser.Describe()
	}

	infos, _ := s.list() // the reason has any error
	list = []api.Device{}
	for _, info := range infos {
		device := api.Device{Name: info.Name, Software: info.Software, Unusable: info.Unusable}
		if gpu := slices.Index(auto.gpus, info); gpu >= 0 {
			device.Speed = auto.chooser.Speed(gpu)
		}
		list = append(list, device)
	}
	return name, reason, list
}

// openUsable opens every usable device, and returns them as subjects to measure.
func (s *Set) openUsable() ([]measure.Subject, error) {
	s.opening.Lock()
	defer s.opening.Unlock()
	infos, _ := s.list() // without Vulkan there is still the CPU to measure
	var subjects []measure.Subject
	for _, info := range infos {
		if info.Unusable != "" {
			continue
		}
		device, err := s.open(info)
		if err != nil {
			return nil, err
		}
		subjects = append(subjects, measure.Subject{Name: device.Name(), Device: device})
	}
	return subjects, nil
}

// Measure times each operation on a puzzle, with each of the CPU's instruction sets and on every usable device.
func (s *Set) Measure(ctx context.Context, p *puzzle.Puzzle, cpu kernel.CPU) ([]api.Measurement, error) {
	var subjects []measure.Subject
	for _, set := range kernel.InstructionSets() {
		subjects = append(subjects, measure.Subject{Name: "cpu " + string(set), Device: cpu, Set: set})
	}
	vulkan, err := s.openUsable()
	if err != nil {
		return nil, err
	}
	return measure.All(ctx, p, append(subjects, vulkan...))
}
