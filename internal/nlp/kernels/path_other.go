//go:build !amd64 || purego

package kernels

func accelerated() []Path { return nil }
