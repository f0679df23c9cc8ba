//go:build !amd64 || purego

package assemble

import "github.com/densitile/densitile/pipeline/internal/render/paint"

func vectorMean([][tabulated]paint.Color) shortcut { return nil }
