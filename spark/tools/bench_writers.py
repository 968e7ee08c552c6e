"""The contenders. Each saves the same `binaryFile` frame, as it is or as Deflate at its own default level."""

import os

from with_sedona import HAS_RASTER_FUNCTIONS, HAS_SEDONA


def ours(name, **options):
    def save(files, target):
        tile = "struct(-1L AS cellid, content AS raster, map('driver', 'GTiff') AS metadata) AS tile"
        writer = files.selectExpr("path AS source", tile).write.format(name).mode("overwrite")
        writer.options(nameCol="source", **options).save(target)

    return save


def in_python(write_file):
    def save(files, target):
        def write(batches):
            for batch in batches:
                for path, content in zip(batch["path"], batch["content"], strict=True):
                    write_file(content.as_py(), os.path.join(target, os.path.basename(path.as_py())))
                yield batch.select(["path"])

        os.makedirs(target)
        files.select("path", "content").mapInArrow(write, "path string").write.format("noop").mode("append").save()

    return save


def encode_with_rasterio(content, path):
    import rasterio

    layout = {"compress": "deflate", "tiled": True, "blockxsize": 256, "blockysize": 256}
    with (
        rasterio.MemoryFile(content) as file,
        file.open() as source,
        rasterio.open(path, "w", **{**source.profile, **layout}) as output,
    ):
        output.write(source.read())


def write_bytes(content, path):
    with open(path, "wb") as file:
        file.write(content)


def sedona(expression):
    def save(files, target):
        writer = files.selectExpr("path", expression).write.format("raster").mode("overwrite")
        writer.options(pathField="path", fileExtension=".tif").save(target)

    return save


DEFLATE = {"compression": "deflate", "tileSize": 256}
SEDONA_DEFLATE = "RS_AsGeoTiff(RS_FromGeoTiff(content), 'Deflate', 0.33d)"

# By job and writer. None cannot run here.
WRITERS = {
    ("encode", "gtiff_gbx"): ours("rw_gtiff_gbx", **DEFLATE),
    ("encode", "gtiff_gdal"): ours("rw_gtiff_gdal", **DEFLATE) if os.environ["GDAL_ASYNC_HOME"] else None,
    ("encode", "rasterio mapInArrow"): in_python(encode_with_rasterio),
    ("encode", "Sedona"): sedona(SEDONA_DEFLATE) if HAS_RASTER_FUNCTIONS else None,
    ("copy", "gtiff_gbx"): ours("rw_gtiff_gbx"),
    ("copy", "bare mapInArrow"): in_python(write_bytes),
    ("copy", "Sedona"): sedona("content") if HAS_SEDONA else None,
}
