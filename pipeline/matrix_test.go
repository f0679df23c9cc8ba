package pipeline_test

import (
	"strings"
	"testing"

	"github.com/densitile/densitile/pipeline"
)

func TestAMatrixKeepsWithinItsBudgetOfMemory(t *testing.T) {
	const rows, bytesPerRow = 20_000, 34 + 2*8
	for memory, fits := range map[uint64]bool{rows * bytesPerRow: true, rows * bytesPerRow / 2: false} {
		stream := strings.NewReader("a,b\n" + strings.Repeat("1,2\n3,4\n", rows/2))
		m, err := pipeline.SampleMatrix(t.Context(), []string{"-"}, pipeline.MatrixOptions{
			BuildOptions: pipeline.BuildOptions{Stream: stream, Memory: memory},
			Columns:      []string{"a", "b"},
		})
		if fits && (err != nil || len(m.Rows) != 2) || !fits && (err == nil || !strings.Contains(err.Error(), "raise --memory")) {
			t.Errorf("in %d bytes: %v", memory, err)
		}
	}
}
