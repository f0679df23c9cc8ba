// Package densitile is a tile server for multiclass density maps. It has no
// code of its own: the command is in cmd/densitile, pipeline builds and draws
// datasets, and tiler serves them.
package densitile
