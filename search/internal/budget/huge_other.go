//go:build !linux

package budget

func adviseHuge([]byte) {}
