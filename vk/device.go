package vk

import (
	"embed"
	"errors"
	"fmt"
	"sync/atomic"
	"unsafe"

	b "github.com/cayleyd/cayleyd/vk/internal/binding"
)

//go:embed shaders/*.spv
var shaders embed.FS

// A Device is an open Vulkan device.
type Device struct {
	*instance
	info          Info
	handle, queue b.Handle
	memory        b.PhysicalDeviceMemoryProperties
	// bufferBytes is the size of each binding, and maxGroups the most workgroups along one axis.
	bufferBytes, maxGroups int

	setLayout, layout b.Handle
	pipelines         map[variant]b.Handle
	slots             [2]slot

	turn        chan struct{} // held for a whole operation
	lost        atomic.Bool
	hung        bool // work may still be running, so nothing can be destroyed
	transferred atomic.Int64
}

// A slot is all that one batch in flight needs.
type slot struct {
	// Shaders see input, scratch and output. The host sees upload and download, which are the same
	// buffers as input and output unless the device has memory of its own.
	input, scratch, output buffer
	upload, download       buffer
	set, commands, fence   b.Handle
}

type buffer struct {
	handle b.Handle
	mapped []byte
}

// Open prepares one of the devices that List returned. It must be closed.
func Open(info Info) (*Device, error) { return open(info, defaults) }

func open(info Info, s settings) (*Device, error) {
	in, err := newInstance(s)
	if err != nil {
		return nil, err
	}
	d := &Device{instance: in, pipelines: map[variant]b.Handle{}, turn: make(chan struct{}, 1)}
	if info.Index >= len(in.infos) || in.infos[info.Index].Identity != info.Identity || info.Unusable != "" {
		err = errors.New("it is gone or unusable")
	} else {
		d.info = in.infos[info.Index]
		err = d.create(s)
	}
	if err != nil {
		in.destroy()
		return nil, fmt.Errorf("opening the Vulkan device %s: %w", info.Name, err)
	}
	return d, nil
}

// Name returns "vulkan:" and the device's own name.
func (d *Device) Name() string { return "vulkan: " + d.info.Name }

// Lost reports whether the device has failed for good. Opening it anew may work.
func (d *Device) Lost() bool { return d.lost.Load() }

// Transferred returns the bytes that have gone to and from the device.
func (d *Device) Transferred() int64 { return d.transferred.Load() }

// Close waits for the operation in progress and frees the device. Later operations fail.
func (d *Device) Close() {
	d.turn <- struct{}{}
	defer func() { <-d.turn }()
	if d.lost.Store(true); !d.hung {
		d.destroy()
	}
}

// makeObject creates an object and notes how to destroy it. After an earlier error it does nothing.
func makeObject[I any](d *Device, err *error, call string, create func(b.Handle, *I, uintptr, *b.Handle) b.Result, destroy func(b.Handle, b.Handle, uintptr), info I) (object b.Handle) {
	if *err != nil {
		return 0
	}
	if *err = create(d.handle, &info, 0, &object).Err(call); *err == nil {
		d.undo = append(d.undo, func() { destroy(d.handle, object, 0) })
	}
	return object
}

func (d *Device) create(s settings) error {
	physical, limits := d.physical[d.info.Index], d.info.limits
	d.bufferBytes = min(s.bufferBytes, int(limits.MaxStorageBufferRange))
	d.maxGroups = int(min(limits.MaxComputeWorkGroupCount[0], limits.MaxComputeWorkGroupCount[1], 1<<20))
	d.GetPhysicalDeviceMemoryProperties(physical, &d.memory)
	err := d.CreateDevice(physical, &b.DeviceCreateInfo{SType: b.StructureTypeDeviceCreateInfo, QueueCreateInfoCount: 1, PQueueCreateInfos: &b.DeviceQueueCreateInfo{
		SType: b.StructureTypeDeviceQueueCreateInfo, QueueFamilyIndex: d.info.family, QueueCount: 1, PQueuePriorities: new(float32(0.5)),
	}}, 0, &d.handle).Err("CreateDevice")
	if err != nil {
		return err
	}
	d.undo = append(d.undo, func() { d.DestroyDevice(d.handle, 0) })
	d.GetDeviceQueue(d.handle, d.info.family, 0, &d.queue)

	bindings := make([]b.DescriptorSetLayoutBinding, 3)
	for i := range bindings {
		bindings[i] = b.DescriptorSetLayoutBinding{Binding: uint32(i), DescriptorType: b.DescriptorTypeStorageBuffer, DescriptorCount: 1, StageFlags: b.ShaderStageComputeBit}
	}
	d.setLayout = makeObject(d, &err, "CreateDescriptorSetLayout", d.CreateDescriptorSetLayout, d.DestroyDescriptorSetLayout, b.DescriptorSetLayoutCreateInfo{
		SType: b.StructureTypeDescriptorSetLayoutCreateInfo, BindingCount: uint32(len(bindings)), PBindings: &bindings[0],
	})
	d.layout = makeObject(d, &err, "CreatePipelineLayout", d.CreatePipelineLayout, d.DestroyPipelineLayout, b.PipelineLayoutCreateInfo{
		SType: b.StructureTypePipelineLayoutCreateInfo, SetLayoutCount: 1, PSetLayouts: &d.setLayout, PushConstantRangeCount: 1,
		PPushConstantRanges: &b.PushConstantRange{StageFlags: b.ShaderStageComputeBit, Size: uint32(unsafe.Sizeof(constants{}))},
	})
	sets := makeObject(d, &err, "CreateDescriptorPool", d.CreateDescriptorPool, d.DestroyDescriptorPool, b.DescriptorPoolCreateInfo{
		SType: b.StructureTypeDescriptorPoolCreateInfo, MaxSets: uint32(len(d.slots)), PoolSizeCount: 1,
		PPoolSizes: &b.DescriptorPoolSize{Type: b.DescriptorTypeStorageBuffer, DescriptorCount: uint32(len(d.slots) * len(bindings))},
	})
	commands := makeObject(d, &err, "CreateCommandPool", d.CreateCommandPool, d.DestroyCommandPool, b.CommandPoolCreateInfo{
		SType: b.StructureTypeCommandPoolCreateInfo, Flags: b.CommandPoolCreateResetCommandBufferBit, QueueFamilyIndex: d.info.family,
	})
	for i := 0; i < len(d.slots) && err == nil; i++ {
		err = d.fillSlot(&d.slots[i], sets, commands, s.staged || d.info.Discrete)
	}
	return err
}

const (
	local    = b.MemoryPropertyDeviceLocalBit
	mappable = b.MemoryPropertyHostVisibleBit | b.MemoryPropertyHostCoherentBit
	cached   = mappable | b.MemoryPropertyHostCachedBit
)

func (d *Device) fillSlot(s *slot, sets, commands b.Handle, staged bool) (err error) {
	s.scratch = d.newBuffer(&err, local)
	if staged = staged || d.memoryType(^uint32(0), local|cached) < 0; staged {
		s.input, s.output = d.newBuffer(&err, local), d.newBuffer(&err, local)
		s.upload, s.download = d.newBuffer(&err, mappable), d.newBuffer(&err, cached, mappable)
	} else {
		s.input, s.output = d.newBuffer(&err, local|cached, mappable), d.newBuffer(&err, local|cached, mappable)
		s.upload, s.download = s.input, s.output
	}
	s.fence = makeObject(d, &err, "CreateFence", d.CreateFence, d.DestroyFence, b.FenceCreateInfo{SType: b.StructureTypeFenceCreateInfo})
	if err != nil {
		return err
	}
	err = errors.Join(
		d.AllocateDescriptorSets(d.handle, &b.DescriptorSetAllocateInfo{
			SType: b.StructureTypeDescriptorSetAllocateInfo, DescriptorPool: sets, DescriptorSetCount: 1, PSetLayouts: &d.setLayout,
		}, &s.set).Err("AllocateDescriptorSets"),
		d.AllocateCommandBuffers(d.handle, &b.CommandBufferAllocateInfo{
			SType: b.StructureTypeCommandBufferAllocateInfo, CommandPool: commands, CommandBufferCount: 1,
		}, &s.commands).Err("AllocateCommandBuffers"))
	if err != nil {
		return err
	}
	for i, bound := range []buffer{s.input, s.scratch, s.output} {
		d.UpdateDescriptorSets(d.handle, 1, &b.WriteDescriptorSet{
			SType: b.StructureTypeWriteDescriptorSet, DstSet: s.set, DstBinding: uint32(i), DescriptorCount: 1, DescriptorType: b.DescriptorTypeStorageBuffer,
			PBufferInfo: &b.DescriptorBufferInfo{Buffer: bound.handle, Range: uint64(d.bufferBytes)},
		}, 0, 0)
	}
	return nil
}

// memoryType returns the first allowed type that has the properties, or -1. Drivers list the plainest first.
func (d *Device) memoryType(allowed, properties uint32) int {
	for i, t := range d.memory.MemoryTypes[:d.memory.MemoryTypeCount] {
		if allowed&(1<<i) != 0 && t.PropertyFlags&properties == properties {
			return i
		}
	}
	return -1
}

// newBuffer makes a buffer in the first of the kinds of memory that the device has for it, and maps it if that was asked for.
func (d *Device) newBuffer(err *error, kinds ...uint32) (made buffer) {
	made.handle = makeObject(d, err, "CreateBuffer", d.CreateBuffer, d.DestroyBuffer, b.BufferCreateInfo{
		SType: b.StructureTypeBufferCreateInfo, Size: uint64(d.bufferBytes), Usage: b.BufferUsageStorageBufferBit | b.BufferUsageTransferSrcBit | b.BufferUsageTransferDstBit,
	})
	if *err != nil {
		return made
	}
	var needs b.MemoryRequirements
	d.GetBufferMemoryRequirements(d.handle, made.handle, &needs)
	kind := -1
	for i := 0; i < len(kinds) && kind < 0; i++ {
		kind = d.memoryType(needs.MemoryTypeBits, kinds[i])
	}
	if kind < 0 {
		*err = errors.New("it has no suitable memory")
	}
	memory := makeObject(d, err, "AllocateMemory", d.AllocateMemory, d.FreeMemory, b.MemoryAllocateInfo{
		SType: b.StructureTypeMemoryAllocateInfo, AllocationSize: needs.Size, MemoryTypeIndex: uint32(kind),
	})
	if *err == nil {
		*err = d.BindBufferMemory(d.handle, made.handle, memory, 0).Err("BindBufferMemory")
	}
	if *err == nil && kinds[0]&mappable != 0 {
		var data unsafe.Pointer
		if *err = d.MapMemory(d.handle, memory, 0, uint64(d.bufferBytes), 0, &data).Err("MapMemory"); *err == nil {
			made.mapped = unsafe.Slice((*byte)(data), d.bufferBytes)
		}
	}
	return made
}

// A variant is a shader with its specialisation constants, which common.glsl explains.
type variant struct {
	shader string
	values [3]uint32
}

// pipeline compiles a variant when it is first needed.
func (d *Device) pipeline(v variant) (b.Handle, error) {
	if pipeline, made := d.pipelines[v]; made {
		return pipeline, nil
	}
	spirv, err := shaders.ReadFile("shaders/" + v.shader + ".spv")
	if err != nil {
		return 0, err
	}
	code := make([]uint32, len(spirv)/4)
	copy(bytesOf(code), spirv)
	entries := make([]b.SpecializationMapEntry, len(v.values))
	for i := range entries {
		entries[i] = b.SpecializationMapEntry{ConstantID: uint32(i), Offset: uint32(4 * i), Size: 4}
	}
	module := makeObject(d, &err, "CreateShaderModule", d.CreateShaderModule, d.DestroyShaderModule, b.ShaderModuleCreateInfo{
		SType: b.StructureTypeShaderModuleCreateInfo, CodeSize: uintptr(len(spirv)), PCode: &code[0],
	})
	create := func(device b.Handle, info *b.ComputePipelineCreateInfo, allocator uintptr, pipeline *b.Handle) b.Result {
		return d.CreateComputePipelines(device, 0, 1, info, allocator, pipeline)
	}
	pipeline := makeObject(d, &err, "CreateComputePipelines", create, d.DestroyPipeline, b.ComputePipelineCreateInfo{
		SType: b.StructureTypeComputePipelineCreateInfo, Layout: d.layout, BasePipelineIndex: -1,
		Stage: b.PipelineShaderStageCreateInfo{
			SType: b.StructureTypePipelineShaderStageCreateInfo, Stage: b.ShaderStageComputeBit, Module: module, PName: b.Text("main"),
			PSpecializationInfo: &b.SpecializationInfo{MapEntryCount: uint32(len(entries)), PMapEntries: &entries[0], DataSize: uintptr(4 * len(entries)), PData: &v.values[0]},
		},
	})
	if err == nil {
		d.pipelines[v] = pipeline
	}
	return pipeline, err
}

func bytesOf(words []uint32) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(words))), 4*len(words))
}

// viewAs reads mapped memory, which is aligned, as numbers.
func viewAs[T uint32 | uint64](memory []byte) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(memory))), len(memory)/int(unsafe.Sizeof(T(0))))
}
