"""Usage: vector_qgis.py FILE.mbtiles OUT.png WEST SOUTH EAST NORTH

Opens vector tiles, and draws their bins in the colours that they carry. The box is in Web Mercator metres.
"""

import sys

from qgis.core import (
    QgsApplication,
    QgsFillSymbol,
    QgsProperty,
    QgsRectangle,
    QgsSymbolLayer,
    QgsVectorTileBasicRenderer,
    QgsVectorTileBasicRendererStyle,
    QgsVectorTileLayer,
    QgsWkbTypes,
)
from render_qgis import draw


def main(mbtiles, picture, *box):
    layer = QgsVectorTileLayer(f"type=mbtiles&url={mbtiles}", "bins")
    if not layer.isValid():
        sys.exit(f"{mbtiles}: {layer.error().summary()}")
    symbol = QgsFillSymbol.createSimple({"outline_style": "no"})
    symbol.symbolLayer(0).setDataDefinedProperty(QgsSymbolLayer.PropertyFillColor, QgsProperty.fromField("color"))
    style = QgsVectorTileBasicRendererStyle("bins", "bins", QgsWkbTypes.PolygonGeometry)
    style.setSymbol(symbol)
    renderer = QgsVectorTileBasicRenderer()
    renderer.setStyles([style])
    layer.setRenderer(renderer)
    draw(layer, QgsRectangle(*map(float, box)), picture)


application = QgsApplication([], False)
application.initQgis()
main(*sys.argv[1:])
application.exitQgis()
