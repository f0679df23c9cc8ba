"""Usage: read_geotiff.py X Y FILE.tif...

Prints, as JSON, what GDAL and QGIS find in each file. X and Y are a place: degrees on a map, or else the file's units.
"""

import json
import sys

import numpy
from osgeo import gdal, osr
from osgeo_utils.samples.validate_cloud_optimized_geotiff import validate
from qgis.core import QgsApplication, QgsPointXY, QgsRasterLayer


def number(value):
    return None if numpy.isnan(value) else float(value)


def locate(dataset, x, y):
    """Returns a place in the file's coordinates."""
    crs = dataset.GetSpatialRef()
    if crs is None or not crs.IsProjected():
        return x, y
    degrees = osr.SpatialReference()
    degrees.SetFromUserInput("OGC:CRS84")
    return osr.CoordinateTransformation(degrees, crs).TransformPoint(x, y)[:2]


def read_level(level, across, down):
    """Reads a band or an overview. The place is given as shares of its width and height."""
    pixels = level.ReadAsArray()
    return {
        "sum": float(numpy.nansum(pixels)),
        "at": number(pixels[int(down * level.YSize), int(across * level.XSize)]),
        "corner": number(pixels[0, -1]),
    }


def read(path, x, y):
    dataset = gdal.Open(path)
    warnings, errors, _ = validate(dataset, full_check=True)
    x, y = locate(dataset, x, y)
    column, row = gdal.ApplyGeoTransform(gdal.InvGeoTransform(dataset.GetGeoTransform()), x, y)
    layer = QgsRasterLayer(path)
    if not layer.isValid():
        sys.exit(f"{path}: {layer.error().summary()}")

    bands = []
    for index in range(1, dataset.RasterCount + 1):
        band = dataset.GetRasterBand(index)
        levels = [band] + [band.GetOverview(i) for i in range(band.GetOverviewCount())]
        bands.append(
            {
                "name": band.GetDescription(),
                "type": gdal.GetDataTypeName(band.DataType),
                "levels": [read_level(v, column / band.XSize, row / band.YSize) for v in levels],
                "qgis": number(layer.dataProvider().sample(QgsPointXY(x, y), index)[0]),
            }
        )
    return {
        "problems": warnings + errors,
        "layout": dataset.GetMetadataItem("LAYOUT", "IMAGE_STRUCTURE"),
        "metadata": dataset.GetMetadata(),
        "crs": layer.crs().authid(),
        "bands": bands,
    }


gdal.UseExceptions()
application = QgsApplication([], False)
application.initQgis()
print(json.dumps([read(path, float(sys.argv[1]), float(sys.argv[2])) for path in sys.argv[3:]]))
application.exitQgis()
