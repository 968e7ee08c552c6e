"""Compares us with Apache Sedona in one session. Exits with 1 where a difference is new, or a check cannot run."""

import random
import re
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import rasterio
from with_sedona import HAS_RASTER_FUNCTIONS, HAS_SEDONA, start_with_sedona

OURS, SEDONA = "rw_", ""
PLACE = rasterio.Affine(10, 0, 500000, 0, -10, 4100000)
GRID = "RS_MakeEmptyRaster(1, 'B', 20, 20, 0, 20, 1, -1, 0, 0, 0)"
# Listed in docs/from-sedona.md.
DELIBERATE = {f"raster writer, paths {paths}" for paths in (["S2.B04"], [None], ["_a"], ["a", "a"])}
DELIBERATE.add("RS_AsRaster LINESTRING, allTouched=False")


def under(prefix, expression):
    return re.sub(r"\b(RS|ST)_", rf"{prefix}\1_", expression)


def evaluate(spark, prefix, expression, content):
    return spark.createDataFrame([(content,)], "content binary").selectExpr(under(prefix, expression)).first()[0]


def sample(dtype, bands):
    pixels = (np.random.default_rng(1).random((bands, 17, 33)) * 120).astype(dtype)
    with rasterio.MemoryFile() as file:
        with file.open("GTiff", 33, 17, bands, "EPSG:32633", PLACE, dtype) as dataset:
            dataset.write(pixels)
        return pixels, file.read()


def exchange(spark, writer, reader, dtype, bands, write, read):
    """One side writes; the other reads that and writes a GeoTIFF, in which GDAL must find the source."""
    pixels, source = sample(dtype, bands)
    written = evaluate(spark, writer, write.format("RS_FromGeoTiff(content)"), source)
    with rasterio.MemoryFile(bytes(evaluate(spark, reader, f"RS_AsGeoTiff({read}(content))", written))) as file:
        dataset = file.open()
        assert np.array_equal(dataset.read().astype(dtype), pixels), "pixels differ"
        assert dataset.transform.almost_equals(PLACE), f"transform {dataset.transform}"
        assert read != "RS_FromGeoTiff" or dataset.crs.to_epsg() == 32633, f"CRS {dataset.crs}"


def png(spark, folder, bands):
    """Sedona has no PNG reader, so ours is read by Java's ImageIO, with which it writes them."""
    pixels, source = sample("uint8", bands)
    theirs, ours = (evaluate(spark, side, "RS_AsPNG(RS_FromGeoTiff(content))", source) for side in (SEDONA, OURS))
    (folder / "theirs.png").write_bytes(theirs)
    tiles = spark.read.format("rw_raster_gbx").load(str(folder / "theirs.png"))
    tiles.write.format("rw_gtiff_gbx").mode("overwrite").save(str(folder / "png"))
    with rasterio.open(next((folder / "png").iterdir())) as dataset:
        assert np.array_equal(dataset.read(), pixels), "we read other pixels from Sedona's PNG"
    image = spark._jvm.javax.imageio.ImageIO.read(spark._jvm.java.io.ByteArrayInputStream(ours)).getRaster()
    row = [[image.getSample(x, 5, band) for x in range(33)] for band in range(bands)]
    assert row == pixels[:, 5].tolist(), "ImageIO reads other pixels from our PNG"


def as_raster(spark, shape, corners, all_touched):
    numbers = random.Random(1)

    def geometry():
        points = [f"{numbers.uniform(1, 19):.4f} {numbers.uniform(1, 19):.4f}" for _ in range(corners)]
        return shape.format(", ".join(points), points[0])

    burn = f"RS_BandAsArray(RS_AsRaster(ST_GeomFromWKT(wkt), {GRID}, 'B', {all_touched}, 1d, 0d, false), 1)"
    frame = spark.createDataFrame([(geometry(),) for _ in range(100)], "wkt string")
    rows = frame.selectExpr("wkt", under(OURS, burn), under(SEDONA, burn)).collect()
    differing = [wkt for wkt, ours, theirs in rows if ours != theirs]
    assert not differing, f"{len(differing)} of 100 differ, first {differing[0]}"


def sedona_geometry(spark):
    """A geometry of Sedona's reaches our functions as EWKB."""
    polygon = "'POLYGON ((2 2, 17 4, 9 18, 2 2))'"
    burn = "rw_RS_BandAsArray(rw_RS_AsRaster({}, " + under(OURS, GRID) + ", 'B'), 1)"
    row = spark.sql(f"SELECT {burn.format(f'ST_AsEWKB(ST_GeomFromWKT({polygon}))')}, {burn.format(polygon)}").first()
    assert row[0] == row[1], "pixels differ"
    assert sum(row[0]) > 0, "nothing was burnt"


def raster_writer(spark, folder, paths, **options):
    """Both `raster` writers must leave the same names and bytes, checksums included, but for the UUIDs."""
    rows = [(path, bytes([index]) * 1500) for index, path in enumerate(paths)]
    frame = spark.createDataFrame(spark.sparkContext.parallelize(rows, 1), "path string, content binary")
    trees = []
    for side in (OURS, SEDONA):
        target = folder / f"{side}raster"
        frame.write.format(f"{side}raster").mode("overwrite").options(**options).save(str(target))
        files = [path for path in target.rglob("*") if path.is_file() and path.name != "._SUCCESS.crc"]
        name = partial(re.sub, r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", "<uuid>")
        trees.append(sorted((name(str(path.relative_to(target))), path.read_bytes()) for path in files))
    ours, theirs = ([name for name, _ in tree if not name.endswith(".crc")] for tree in trees)
    assert trees[0] == trees[1], f"ours {ours}, Sedona's {theirs}"


def checks(spark, folder):
    """Each is a name, whether it needs Sedona's RS_ functions, and the check."""
    write = partial(raster_writer, spark, folder)
    for direct in (True, False):
        named = partial(write, ["a", "b"], pathField="path", useDirectCommitter=direct)
        yield f"raster writer, useDirectCommitter={direct}", False, named
    yield "raster writer, no pathField", False, partial(write, ["a", "b"], fileExtension=".png")
    for paths in (["/d/x.tif"], ["file:/d/x.tif"], ["S2.B04.tif"], ["S2.B04"], [None], ["_a"], ["a", "a"]):
        yield f"raster writer, paths {paths}", False, partial(write, paths, pathField="path")
    yield "Sedona's geometry into our RS_AsRaster", False, partial(sedona_geometry, spark)

    for way, sides in {"ours to Sedona": (OURS, SEDONA), "Sedona's to us": (SEDONA, OURS)}.items():
        trade = partial(exchange, spark, *sides)
        for dtype in ("uint8", "int16", "uint16", "int32", "float32", "float64"):
            for codec in ("'Deflate', 0.5d", "'LZW', 0.5d", "'PackBits', 0.5d", None):
                call = f"RS_AsGeoTiff({{}}, {codec})" if codec else "RS_AsGeoTiff({})"
                yield f"GeoTIFF {dtype} {codec}, {way}", True, partial(trade, dtype, 3, call, "RS_FromGeoTiff")
            grid = partial(trade, dtype, 1, "RS_AsArcGrid({})", "RS_FromArcInfoAsciiGrid")
            yield f"ArcGrid {dtype}, {way}", True, grid
    for bands in (1, 3):
        yield f"PNG with {bands} bands, both ways", True, partial(png, spark, folder, bands)
    for shape, corners in {"POINT ({})": 1, "LINESTRING ({})": 3, "POLYGON (({}, {}))": 3}.items():
        for touched in (False, True):
            name = f"RS_AsRaster {shape.split()[0]}, allTouched={touched}"
            yield name, True, partial(as_raster, spark, shape, corners, touched)


def main():
    if not HAS_SEDONA:
        sys.exit("Sedona's jar is missing, so there is nothing to compare with.")
    spark = start_with_sedona("local[1]")
    counts = {"same": 0, "deliberate": 0, "different": 0, "not run": 0}
    with tempfile.TemporaryDirectory() as folder:
        for name, needs_functions, check in checks(spark, Path(folder)):
            if needs_functions and not HAS_RASTER_FUNCTIONS:
                counts["not run"] += 1
                continue
            try:
                check()
                outcome, detail = "same", ""
            except Exception as error:
                outcome, detail = "deliberate" if name in DELIBERATE else "different", f": {str(error).strip()[:400]}"
            counts[outcome] += 1
            print(f"{outcome:10} {name}{detail}", flush=True)
    print(", ".join(f"{count} {outcome}" for outcome, count in counts.items()))
    if counts["not run"]:
        print("Sedona's RS_ functions need the geotools-wrapper jar, which is missing.")
    sys.exit(1 if counts["different"] or counts["not run"] else 0)


if __name__ == "__main__":
    main()
