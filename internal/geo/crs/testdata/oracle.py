"""Gives PROJ's answers to proj_test.go: a line of JSON out for each line in."""

import functools
import json
import math
import subprocess
import sys

from osgeo import gdal, osr

gdal.PushErrorHandler("CPLQuietErrorHandler")
gdal.SetConfigOption("OSR_USE_NON_DEPRECATED", "NO")
gdal.SetConfigOption("OGR_CT_PREFER_OFFICIAL_SRS_DEF", "NO")
gdal.SetConfigOption("OGR_CT_OP_SELECTION", "PROJ")
osr.UseExceptions()


def system(code):
    srs = osr.SpatialReference()
    srs.SetFromUserInput(code)
    srs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return srs


def transform(transformation, points):
    """None stands for a point that PROJ refuses."""
    results = []
    for point in points:
        try:
            x, y, _ = transformation.TransformPoint(*point)
        except RuntimeError:
            x = y = math.inf
        results.append([x, y] if math.isfinite(x) else None)
    return results


def project(Code, Points):
    """Takes degrees from Greenwich on the system's own datum, and returns its coordinates."""
    srs = system(Code)
    srs.StripVertical()
    base = srs.CloneGeogCS()
    base.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    meridian = float(base.GetAttrValue("PRIMEM", 1))
    unit = math.degrees(base.GetAngularUnits())
    points = [[math.remainder(x - meridian, 360) / unit, y / unit] for x, y in Points]
    return transform(osr.CoordinateTransformation(base, srs), points) if srs.IsProjected() else points


def default(Code, Points):
    """Converts the system's coordinates to WGS 84 by the operations that PROJ chooses."""
    return transform(osr.CoordinateTransformation(system(Code), system("EPSG:4326")), Points)


@functools.cache
def operation(step):
    """Returns an operation's pipeline, less the steps that bring its ends into degrees from Greenwich, or out."""
    code = step.lstrip("-")
    command = ["projinfo", "-k", "operation", code, "-o", "PROJ", "-q", "--single-line"]
    steps = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split("+step")
    kept = [s for s in steps if any(name in s for name in ("=cart", "=helmert", "=molobadekas"))]
    if len(steps) == 1 and "=helmert" in steps[0]:  # It is between geocentric systems.
        kept = [" +proj=cart +ellps=GRS80 ", " " + steps[0].strip() + " ", " +inv +proj=cart +ellps=GRS80 "]
    if step != code:
        kept = [s.replace("+inv", "") if "+inv" in s else " +inv" + s for s in reversed(kept)]
    radians = " +proj=unitconvert +xy_in=deg +xy_out=rad "
    options = osr.CoordinateTransformationOptions()
    options.SetOperation("+step".join(["+proj=pipeline ", radians, *kept, " +inv" + radians]))
    return osr.CoordinateTransformation(None, None, options)


def shift(Steps, Points):
    """Applies the operations with the given codes."""
    for step in Steps:
        Points = transform(operation(step), Points)
    return Points


def definitions(Code):
    """Returns the system in each form that can hold it."""
    srs = system(Code)
    forms = {"PROJJSON": srs.ExportToPROJJSON()}
    for form in "WKT1", "WKT1_ESRI", "WKT2_2015", "WKT2_2019":
        try:
            forms[form] = srs.ExportToWkt(["FORMAT=" + form])
        except RuntimeError:
            pass
    return forms


for line in sys.stdin:
    name, arguments = json.loads(line)
    try:
        answer = globals()[name](**arguments)
    except RuntimeError:
        answer = None
    print(json.dumps(answer), flush=True)
