package vk

import (
	"context"
	"errors"
	"fmt"
	"time"
	"unsafe"

	"github.com/cayleyd/cayleyd/kernel"
	b "github.com/cayleyd/cayleyd/vk/internal/binding"
)

const (
	// groupSize is the workgroup size in common.glsl. Every device allows it.
	groupSize = 128
	// maxWork bounds the bytes of states that one batch works through, so that a search can be
	// cancelled within milliseconds and no display watchdog is provoked.
	maxWork = 4 << 20
	// hangLimit is how long a batch may take before the device counts as lost.
	hangLimit = 20 * time.Second
)

// constants are the push constants of common.glsl. Places count 32-bit words.
type constants struct {
	points, rowWords, usedWords uint32
	count                       uint32
	first, second, third        uint32
	keys                        uint32
	padding                     [2]uint32
}

// A batch is one submission: its input, its dispatches, and what to do with its output.
type batch struct {
	layout     *kernel.Layout
	input      []byte // in the upload buffer, which is its capacity
	dispatches []dispatch
	// preset bytes of the output start as all ones, and output bytes come back.
	preset, output int
	collect        func(output []byte)
}

type dispatch struct {
	variant
	constants
	x, y int
}

// put appends to the input, at a multiple of 16 bytes, and returns the place in words.
func (t *batch) put(data []byte) uint32 {
	at := (len(t.input) + 15) &^ 15
	t.input = t.input[:at+len(data)]
	copy(t.input[at:], data)
	return uint32(at / 4)
}

// usedWords returns the words of a row that hold points, rounded up to the pairs that the hash takes.
func usedWords(l *kernel.Layout) int {
	if l.Wide() {
		return (l.Degree() + 3) / 4 * 2
	}
	return (l.Degree() + 7) / 8 * 2
}

// heldWords is the size up to which a shader keeps a whole row in registers.
const heldWords = 8

// run adds a dispatch of so many invocations along x, for each of y.
func (t *batch) run(shader string, metric kernel.Metric, c constants, invocations, y int) {
	l, v := t.layout, variant{shader: shader}
	c.points, c.rowWords, c.usedWords = uint32(l.Degree()), uint32(l.Stride()/4), uint32(usedWords(l))
	if v.values[1] = uint32(metric); l.Wide() {
		v.values[0] = 1
	} else if c.usedWords <= heldWords && metric != 0 {
		v.values[2] = c.usedWords
	}
	t.dispatches = append(t.dispatches, dispatch{v, c, groups(invocations), y})
}

func groups(invocations int) int { return (invocations + groupSize - 1) / groupSize }

var errLost = errors.New("the Vulkan device was lost earlier")

// stream runs batches until fill has none to give. While one's output is collected the next is running.
func (d *Device) stream(ctx context.Context, l *kernel.Layout, fill func(*batch) bool) (err error) {
	select {
	case d.turn <- struct{}{}:
		defer func() { <-d.turn }()
	case <-ctx.Done():
		return ctx.Err()
	}
	if d.Lost() {
		return errLost
	}
	var flying [2]*batch
	land := func(i int) (landed *batch) {
		if landed, flying[i] = flying[i], nil; landed != nil {
			err = errors.Join(err, d.wait(&d.slots[i]))
		}
		return landed
	}
	defer func() { // after an error, or a panic in collect
		land(0)
		land(1)
	}()
	for i, more := 0, true; err == nil && (more || flying[1-i] != nil); i = 1 - i {
		if err = ctx.Err(); err == nil && more {
			next := &batch{layout: l, input: d.slots[i].upload.mapped[:0]}
			if more = fill(next); more {
				if err = d.submit(&d.slots[i], next); err == nil {
					flying[i] = next
				}
			}
		}
		if landed := land(1 - i); landed != nil && err == nil {
			landed.collect(d.slots[1-i].download.mapped[:landed.output])
		}
	}
	return err
}

func (d *Device) submit(s *slot, t *batch) (err error) {
	pipelines := make([]b.Handle, len(t.dispatches))
	for i, each := range t.dispatches {
		if pipelines[i], err = d.pipeline(each.variant); err != nil {
			return err
		}
	}
	begin := &b.CommandBufferBeginInfo{SType: b.StructureTypeCommandBufferBeginInfo, Flags: b.CommandBufferUsageOneTimeSubmitBit}
	if err := d.BeginCommandBuffer(s.commands, begin).Err("BeginCommandBuffer"); err != nil {
		return err
	}
	const (
		stages = b.PipelineStageComputeShaderBit | b.PipelineStageTransferBit
		writes = b.AccessShaderWriteBit | b.AccessTransferWriteBit
		access = writes | b.AccessShaderReadBit | b.AccessTransferReadBit
	)
	barrier := func(toStages, toAccess uint32) {
		d.CmdPipelineBarrier(s.commands, stages, toStages, 0, 1, &b.MemoryBarrier{SType: b.StructureTypeMemoryBarrier, SrcAccessMask: writes, DstAccessMask: toAccess}, 0, 0, 0, 0)
	}
	staged := s.upload.handle != s.input.handle
	if staged {
		d.CmdCopyBuffer(s.commands, s.upload.handle, s.input.handle, 1, &b.BufferCopy{Size: uint64(len(t.input))})
	}
	if t.preset > 0 {
		d.CmdFillBuffer(s.commands, s.output.handle, 0, uint64(t.preset), ^uint32(0))
	}
	d.CmdBindDescriptorSets(s.commands, b.PipelineBindPointCompute, d.layout, 0, 1, &s.set, 0, 0)
	for i, each := range t.dispatches {
		barrier(stages, access)
		d.CmdBindPipeline(s.commands, b.PipelineBindPointCompute, pipelines[i])
		d.CmdPushConstants(s.commands, d.layout, b.ShaderStageComputeBit, 0, uint32(unsafe.Sizeof(each.constants)), unsafe.Pointer(&each.constants))
		d.CmdDispatch(s.commands, uint32(each.x), uint32(each.y), 1)
	}
	if staged {
		barrier(stages, access)
		d.CmdCopyBuffer(s.commands, s.output.handle, s.download.handle, 1, &b.BufferCopy{Size: uint64(t.output)})
	}
	barrier(b.PipelineStageHostBit, b.AccessHostReadBit)
	if err := d.EndCommandBuffer(s.commands).Err("EndCommandBuffer"); err != nil {
		return d.lose(err)
	}
	d.transferred.Add(int64(len(t.input) + t.output))
	submit := &b.SubmitInfo{SType: b.StructureTypeSubmitInfo, CommandBufferCount: 1, PCommandBuffers: &s.commands}
	return d.lose(d.QueueSubmit(d.queue, 1, submit, s.fence).Err("QueueSubmit"))
}

func (d *Device) wait(s *slot) error {
	result := d.WaitForFences(d.handle, 1, &s.fence, 1, uint64(hangLimit))
	if result == b.Timeout {
		d.hung = true
		return d.lose(fmt.Errorf("the Vulkan device did not finish a batch in %v", hangLimit))
	}
	if err := result.Err("WaitForFences"); err != nil {
		return d.lose(err)
	}
	return d.lose(d.ResetFences(d.handle, 1, &s.fence).Err("ResetFences"))
}

// lose gives the device up after an error that leaves its queue in an unknown state.
func (d *Device) lose(err error) error {
	if err != nil {
		d.lost.Store(true)
	}
	return err
}
