//go:build !(amd64 || arm64) || purego

package kernels

func accelerated() []Path { return nil }
