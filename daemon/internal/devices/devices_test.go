package devices

import (
	"log/slog"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/cayleyd/cayleyd/kernel"
	"github.com/cayleyd/cayleyd/puzzle"
	"github.com/cayleyd/cayleyd/search"
	"github.com/cayleyd/cayleyd/vk"
)

// withRealDriver returns devices that list the machine's best Vulkan device, after a change to its description.
func withRealDriver(t *testing.T, change func(*vk.Info)) *Set {
	infos, err := vk.List()
	if err != nil && os.Getenv("CI") == "" {
		t.Skipf("needs a Vulkan driver (Debian: mesa-vulkan-drivers): %v", err)
	}
	info, err := vk.Best(infos)
	if err != nil {
		t.Fatal(err)
	}
	change(&info)
	s := NewSet(slog.New(slog.DiscardHandler), nil)
	s.list = func() ([]vk.Info, error) { return []vk.Info{info}, nil }
	t.Cleanup(s.Close)
	return s
}

func TestAutoKeepsToTheCPUWithoutAWorkingGPU(t *testing.T) {
	for want, change := range map[string]func(*vk.Info){
		"software device is never chosen": func(info *vk.Info) { info.Software = true },
		"gone or unusable":                func(info *vk.Info) { info.Software, info.Identity = false, "unplugged" },
	} {
		s, cpu := withRealDriver(t, change), kernel.CPU{Threads: 1}
		device, err := s.Choose(search.DeviceAuto, cpu)
		if _, reason, _ := s.Describe(); err != nil || device != cpu || !strings.Contains(reason, want) {
			t.Errorf("got %v, %v, because %s", device, err, reason)
		}
	}
}

func TestAutoTriesAGPUWithoutChangingPaths(t *testing.T) {
	s := withRealDriver(t, func(info *vk.Info) { info.Software = false })
	engine := search.NewEngine(search.Config{Devices: s.Choose})
	defer engine.Close()
	p, err := puzzle.Builtin("topspin:14,4", 0)
	if err != nil {
		t.Fatal(err)
	}
	start, err := puzzle.ParseState("9 2 13 6 1 12 4 14 7 10 3 8 11 5")
	if err != nil {
		t.Fatal(err)
	}
	solve := func(device search.DeviceChoice) []string {
		options := search.Options{Strategy: search.ICI, Device: device, Seed: new(uint64(3)), NoCache: true}
		result, err := engine.Solve(t.Context(), search.Problem{Puzzle: p, Start: start}, options)
		if err != nil || result.Status != search.Solved {
			t.Fatalf("on %s: %+v, %v", device, result, err)
		}
		return result.Path
	}
	want := solve(search.DeviceCPU)
	for range 200 {
		if got := solve(search.DeviceAuto); !slices.Equal(got, want) {
			t.Fatalf("got %v, and on the CPU %v", got, want)
		}
		if _, _, list := s.Describe(); list[0].Speed > 0 {
			return
		}
	}
	t.Error("the GPU never expanded a cycle")
}
