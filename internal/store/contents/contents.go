// Package contents is what a layer gives besides pictures: its features and its numbers. The renderer makes them and
// package tiler writes them. A pipeline.Layer carries them from one to the other, and they are no part of the Go API.
package contents

import "github.com/densitile/densitile/internal/vector"

// A Source gives the contents of one layer. It is safe for concurrent use.
type Source interface {
	// Features returns the layer's tiles as features.
	Features() vector.Source
	// Bands returns the numbers that the layer's bins are made from at a zoom.
	Bands(zoom int) (*Bands, error)
}

// A Holder keeps a Source where only Of can reach it. It has no exported field or method, so a public type can embed it.
type Holder struct{ source Source }

// Hold returns the holder of a source.
func Hold(source Source) Holder { return Holder{source} }

func (h Holder) held() Source { return h.source }

// Of returns the contents of a *pipeline.Layer, which embeds a Holder.
func Of(layer interface{ held() Source }) Source { return layer.held() }
