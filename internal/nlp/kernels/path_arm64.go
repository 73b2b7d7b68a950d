//go:build !purego

package kernels

import "golang.org/x/sys/cpu"

func accelerated() []Path {
	if !cpu.ARM64.HasASIMDDP {
		return nil
	}
	neon := portable
	neon.Name, neon.width = "neon", 16
	neon.product, neon.productInt8, neon.cell = productNEON, productInt8NEON, cellNEON
	return []Path{neon}
}

//go:noescape
func productNEON(t floatTile)

//go:noescape
func productInt8NEON(t int8Tile)

//go:noescape
func cellNEON(gates, before, state, out []float32)
