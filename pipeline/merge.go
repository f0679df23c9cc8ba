package pipeline

import (
	"context"

	"github.com/densitile/densitile/pipeline/internal/build"
)

// MergeOptions are the flags of `densitile merge`.
type MergeOptions struct {
	// Progress is as in BuildOptions.
	Progress func(stage string, done, total int64)
	// Notify, if not nil, is told of a wait for another writer, and of each input that is already in another.
	Notify func(message string)
	// Once leaves out such an input, so that a merge can be retried.
	Once bool
}

// Merge adds datasets up, matching their sets by value, into the dataset that
// building all their points at once would give. output may be one of the
// inputs; if Merge fails it is left as it was. Merges into one output take turns,
// and each reads its inputs only in its turn, so none is lost.
func Merge(ctx context.Context, output string, inputs []string, options MergeOptions) error {
	return build.Merge(ctx, output, inputs, build.MergeOptions(options))
}
