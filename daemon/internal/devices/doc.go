// Package devices finds and opens the machine's Vulkan devices, and picks one for each search.
//
//	devices.go  Set: opening, choosing, describing and measuring them
//	list.go     listing them in a child process
package devices
