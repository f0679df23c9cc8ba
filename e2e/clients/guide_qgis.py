"""Usage: guide_qgis.py FOLDER

Opens the three files of the guide's last task as dragging them in does, and draws the pies over the states to
FOLDER/qgis.png. Prints the sum of each band of the GeoTIFF, and the total of each state, as JSON.
"""

import json
import sys

from qgis.core import (
    QgsApplication,
    QgsFillSymbol,
    QgsRasterBandStats,
    QgsRasterLayer,
    QgsRectangle,
    QgsVectorLayer,
)
from render_qgis import draw_layers

# The western states at zoom 5, in Web Mercator metres and in pixels.
BOX = QgsRectangle(-14_000_000, 3_500_000, -10_282_103, 5_750_306)
SIZE = (760, 460)


def main(folder):
    pies = QgsRasterLayer(f"{folder}/pies.mbtiles", "pies")
    people = QgsRasterLayer(f"{folder}/people.tif", "people")
    states = QgsVectorLayer(f"{folder}/states.geojson", "states")
    for layer in pies, people, states:
        if not layer.isValid():
            sys.exit(f"{layer.name()}: {layer.error().summary()}")

    states.renderer().setSymbol(QgsFillSymbol.createSimple({"color": "#f1efe9", "outline_color": "#999999"}))
    draw_layers([pies, states], BOX, SIZE, f"{folder}/qgis.png")

    band_sums = {}
    for band in range(1, people.bandCount() + 1):
        name = people.bandName(band).partition(": ")[2]
        band_sums[name] = people.dataProvider().bandStatistics(band, QgsRasterBandStats.Sum).sum
    state_totals = {state["name"]: state["total"] for state in states.getFeatures()}
    print(json.dumps({"bandSums": band_sums, "stateTotals": state_totals}))


application = QgsApplication([], False)
application.initQgis()
main(*sys.argv[1:])
application.exitQgis()
