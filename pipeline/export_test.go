package pipeline

import (
	"context"

	"github.com/densitile/densitile/pipeline/internal/render/decorate"
)

// Described gives tests what a legend is drawn from.
func (l *Layer) Described(zoom int) (*decorate.Legend, error) {
	legend, err := l.Legend(context.Background(), zoom)
	if err != nil {
		return nil, err
	}
	return legend.described, nil
}
