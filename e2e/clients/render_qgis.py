"""Usage: render_qgis.py SNIPPET.py FILE.mbtiles FOLDER WEST SOUTH EAST NORTH

Draws each layer that the snippet adds, and the MBTiles file, to FOLDER/NAME.png. The box is in Web Mercator metres.
Prints each layer's extent in degrees, as JSON.
"""

import json
import runpy
import sys

from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProject,
    QgsRasterLayer,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QSize


def draw(layer, box, path):
    draw_layers([layer], box, (800, 600), path)


def draw_layers(layers, box, size, path):
    """The first layer is on top."""
    settings = QgsMapSettings()
    settings.setLayers(layers)
    settings.setDestinationCrs(QgsCoordinateReferenceSystem("EPSG:3857"))
    settings.setOutputSize(QSize(*size))
    settings.setOutputDpi(96)
    settings.setExtent(box)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    if job.errors():
        sys.exit(f"{path}: {job.errors()[0].message}")
    job.renderedImage().save(path)


def main(snippet, mbtiles, folder, *box):
    project = QgsProject.instance()
    runpy.run_path(snippet)
    project.addMapLayer(QgsRasterLayer(mbtiles, "MBTiles"))
    extents = {}
    for layer in project.mapLayers().values():
        if not layer.isValid():
            sys.exit(f"{layer.name()}: {layer.error().summary()}")
        draw(layer, QgsRectangle(*map(float, box)), f"{folder}/{layer.name()}.png")
        to_degrees = QgsCoordinateTransform(layer.crs(), QgsCoordinateReferenceSystem("EPSG:4326"), project)
        e = to_degrees.transformBoundingBox(layer.extent())
        extents[layer.name()] = [e.xMinimum(), e.yMinimum(), e.xMaximum(), e.yMaximum()]
    print(json.dumps(extents))
    project.clear()


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    main(*sys.argv[1:])
    application.exitQgis()
