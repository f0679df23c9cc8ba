// Package buffer makes class buffers. It is stages 2 and 3, preprocessing and
// styling, of the Class Buffer model (Jo et al., 2019, sections 4.2 and 4.3).
//
// A window goes through three steps:
//
//  1. A [Selection] filters and combines a dataset's sets into classes, and
//     gives each class its visual properties. It is made once for a layer.
//  2. [Selection.Scan] reads the window's cells as spots. A [Spot] is one
//     class's value at one pixel.
//  3. A [Kernel] magnifies, spreads and smooths the spots into a [Field], which
//     holds the class buffers.
//
// Positions are in world pixels, which are those of the zoom being drawn, or in
// stored pixels, which are those of the zoom that the cells are read from. The
// two differ only past the dataset's maximum zoom.
package buffer
