// Package binding is the part of Vulkan 1.0 that compute work needs, bound from the loader at run
// time through purego. It needs neither cgo nor a Vulkan package to build or to start.
package binding

import (
	"fmt"
	"reflect"
	"runtime"
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"
	"golang.org/x/sys/unix"
)

// A Handle is any Vulkan object. All are 64 bits on the processors that are supported.
type Handle = uint64

// A Result is what a call returns.
type Result int32

var resultTexts = map[Result]string{
	ErrorOutOfHostMemory:      "out of host memory",
	ErrorOutOfDeviceMemory:    "out of device memory",
	ErrorInitializationFailed: "initialisation failed",
	ErrorDeviceLost:           "the device was lost",
	ErrorLayerNotPresent:      "a layer is not installed",
	ErrorIncompatibleDriver:   "there is no driver",
}

func (r Result) Error() string { return fmt.Sprintf("%s (VkResult %d)", resultTexts[r], int32(r)) }

// Err returns nil unless the call failed.
func (r Result) Err(call string) error {
	if r < 0 {
		return fmt.Errorf("vk%s: %w", call, r)
	}
	return nil
}

// API has each function under its name without "vk". An allocator argument is always 0.
type API struct {
	EnumerateInstanceExtensionProperties func(layer *byte, count *uint32, list *ExtensionProperties) Result
	EnumerateDeviceExtensionProperties   func(
		device Handle, layer *byte, count *uint32, list *ExtensionProperties,
	) Result

	CreateInstance                         func(*InstanceCreateInfo, uintptr, *Handle) Result
	DestroyInstance                        func(Handle, uintptr)
	GetInstanceProcAddr                    func(Handle, string) uintptr
	EnumeratePhysicalDevices               func(Handle, *uint32, *Handle) Result
	GetPhysicalDeviceProperties            func(Handle, *PhysicalDeviceProperties)
	GetPhysicalDeviceQueueFamilyProperties func(Handle, *uint32, *QueueFamilyProperties)
	GetPhysicalDeviceMemoryProperties      func(Handle, *PhysicalDeviceMemoryProperties)
	CreateDevice                           func(Handle, *DeviceCreateInfo, uintptr, *Handle) Result
	DestroyDevice                          func(Handle, uintptr)
	GetDeviceQueue                         func(device Handle, family, index uint32, queue *Handle)

	CreateBuffer                func(Handle, *BufferCreateInfo, uintptr, *Handle) Result
	GetBufferMemoryRequirements func(device, buffer Handle, needs *MemoryRequirements)
	AllocateMemory              func(Handle, *MemoryAllocateInfo, uintptr, *Handle) Result
	BindBufferMemory            func(device, buffer, memory Handle, offset uint64) Result
	MapMemory                   func(
		device, memory Handle, offset, size uint64, flags uint32, data *unsafe.Pointer,
	) Result

	CreateShaderModule        func(Handle, *ShaderModuleCreateInfo, uintptr, *Handle) Result
	CreateDescriptorSetLayout func(Handle, *DescriptorSetLayoutCreateInfo, uintptr, *Handle) Result
	CreatePipelineLayout      func(Handle, *PipelineLayoutCreateInfo, uintptr, *Handle) Result
	CreateComputePipelines    func(
		device, cache Handle, count uint32, info *ComputePipelineCreateInfo, allocator uintptr, pipeline *Handle,
	) Result
	CreateDescriptorPool   func(Handle, *DescriptorPoolCreateInfo, uintptr, *Handle) Result
	AllocateDescriptorSets func(Handle, *DescriptorSetAllocateInfo, *Handle) Result
	UpdateDescriptorSets   func(
		device Handle, count uint32, writes *WriteDescriptorSet, copyCount uint32, copies uintptr,
	)
	CreateCommandPool      func(Handle, *CommandPoolCreateInfo, uintptr, *Handle) Result
	AllocateCommandBuffers func(Handle, *CommandBufferAllocateInfo, *Handle) Result
	CreateFence            func(Handle, *FenceCreateInfo, uintptr, *Handle) Result

	DestroyBuffer, FreeMemory, DestroyShaderModule, DestroyDescriptorSetLayout, DestroyPipelineLayout,
	DestroyPipeline, DestroyDescriptorPool, DestroyCommandPool,
	DestroyFence func(device, object Handle, allocator uintptr)

	BeginCommandBuffer    func(Handle, *CommandBufferBeginInfo) Result
	EndCommandBuffer      func(Handle) Result
	CmdCopyBuffer         func(commands, from, to Handle, count uint32, regions *BufferCopy)
	CmdFillBuffer         func(commands, buffer Handle, offset, size uint64, value uint32)
	CmdBindPipeline       func(commands Handle, bindPoint uint32, pipeline Handle)
	CmdBindDescriptorSets func(commands Handle, bindPoint uint32, layout Handle, first, count uint32, sets *Handle,
		offsetCount uint32, offsets uintptr)
	CmdPushConstants   func(commands, layout Handle, stages, offset, size uint32, values unsafe.Pointer)
	CmdDispatch        func(commands Handle, x, y, z uint32)
	CmdPipelineBarrier func(commands Handle, fromStages, toStages, flags, count uint32, barriers *MemoryBarrier,
		bufferCount, buffers, imageCount, images uintptr)
	QueueSubmit   func(queue Handle, count uint32, submits *SubmitInfo, fence Handle) Result
	WaitForFences func(device Handle, count uint32, fences *Handle, all uint32, nanoseconds uint64) Result
	ResetFences   func(device Handle, count uint32, fences *Handle) Result
}

// loaderNames returns the files that may be the loader. macOS does not look by itself in the folders
// where the Vulkan SDK and Homebrew put it.
func loaderNames() []string {
	if runtime.GOOS == "darwin" {
		return []string{"libvulkan.1.dylib", "/usr/local/lib/libvulkan.1.dylib", "/opt/homebrew/lib/libvulkan.1.dylib"}
	}
	return []string{"libvulkan.so.1"}
}

// Load binds the system's loader, once.
var Load = sync.OnceValues(func() (api *API, err error) {
	for _, name := range loaderNames() {
		if api, err = LoadFrom(name); err == nil {
			break
		}
	}
	return api, err
})

// LoadFrom binds the loader with a given file name.
func LoadFrom(name string) (*API, error) {
	library, err := purego.Dlopen(name, purego.RTLD_NOW|purego.RTLD_LOCAL)
	if err != nil {
		return nil, err
	}
	api := new(API)
	for field, value := range reflect.ValueOf(api).Elem().Fields() {
		address, err := purego.Dlsym(library, "vk"+field.Name)
		if err != nil {
			return nil, err
		}
		purego.RegisterFunc(value.Addr().Interface(), address)
	}
	return api, nil
}

// Listen has the validation layer's warnings and errors reported until stop is called. The instance
// must have VK_EXT_debug_utils.
func (api *API) Listen(instance Handle, report func(message string)) (stop func(), err error) {
	var (
		create    func(Handle, *DebugUtilsMessengerCreateInfoEXT, uintptr, *Handle) Result
		destroy   func(instance, messenger Handle, allocator uintptr)
		messenger Handle
	)
	purego.RegisterFunc(&create, api.GetInstanceProcAddr(instance, "vkCreateDebugUtilsMessengerEXT"))
	purego.RegisterFunc(&destroy, api.GetInstanceProcAddr(instance, "vkDestroyDebugUtilsMessengerEXT"))
	hear := func(_, _ uint32, data *DebugUtilsMessengerCallbackDataEXT, _ uintptr) uint32 {
		report(unix.BytePtrToString(data.PMessage))
		return 0
	}
	err = create(instance, &DebugUtilsMessengerCreateInfoEXT{
		SType:           StructureTypeDebugUtilsMessengerCreateInfoExt,
		MessageType:     DebugUtilsMessageTypeValidationBitExt,
		MessageSeverity: DebugUtilsMessageSeverityWarningBitExt | DebugUtilsMessageSeverityErrorBitExt,
		PfnUserCallback: purego.NewCallback(hear),
	}, 0, &messenger).Err("CreateDebugUtilsMessengerEXT")
	return func() { destroy(instance, messenger, 0) }, err
}
