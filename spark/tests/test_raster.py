import re

import pytest
from pyspark.sql import functions as F
from support import gdal_info, in_node, substance, tree

from rasterwright_spark import register


@pytest.fixture
def rasters(spark, scenes):
    return spark.read.format("binaryFile").load(str(scenes)).withColumn("rast", F.expr("RS_FromGeoTiff(content)"))


def test_hadoop_verifies_the_checksums(spark, scenes, out):
    files = spark.read.format("binaryFile").load(str(scenes)).repartition(2)
    files.write.format("raster").option("pathField", "path").mode("overwrite").save(str(out))
    names = {re.sub(r"part-0000[01]-[0-9a-f-]{36}-c000", "part", name) for name in tree(out)}
    assert names == {"_SUCCESS", "part", "part/a.tiff", "part/.a.tiff.crc", "part/b.tiff", "part/.b.tiff.crc"}

    def read_back():
        return sorted(bytes(row.content) for row in spark.read.format("binaryFile").load(f"{out}/*").collect())

    assert read_back() == sorted(tree(scenes).values())
    (victim,) = out.glob("*/a.tiff")
    damaged = bytearray(victim.read_bytes())
    damaged[50_000] ^= 1
    victim.write_bytes(damaged)
    with pytest.raises(Exception, match="ChecksumException"):
        read_back()


@pytest.mark.parametrize("direct", [True, False])
def test_functions_into_the_raster_writer(rasters, scenes, tmp_path, out, direct):
    encoded = rasters.withColumn("bytes", F.expr("RS_AsGeoTiff(rast, 'LZW', '0.75')"))
    with pytest.raises(Exception, match=r"SCHEMA_MISMATCH.*several binary columns \(content, bytes\)"):
        encoded.write.format("raster").mode("overwrite").save(str(out))
    options = {"rasterField": "bytes", "pathField": "path", "fileExtension": ".tif", "useDirectCommitter": direct}
    encoded.write.format("raster").options(**options).mode("overwrite").save(str(out))
    in_node(
        """await ctx.read.format('binaryFile').load(scenes)
             .withColumn('bytes', expr("RS_AsGeoTiff(RS_FromGeoTiff(content), 'LZW', '0.75')"))
             .write.format('raster').options(options).save(alone)""",
        scenes=scenes,
        options=options,
        alone=tmp_path / "node",
    )
    ours, alone = ({path.name: path.read_bytes() for path in root.glob("*/*")} for root in (out, tmp_path / "node"))
    assert ours == alone
    (written,) = out.glob("*/b.tif")
    assert substance(written) == substance(scenes / "b.tif")
    assert gdal_info(written)["metadata"]["IMAGE_STRUCTURE"]["COMPRESSION"] == "LZW"


def test_every_kind_of_argument_and_result(spark):
    grid = spark.sql(
        "SELECT RS_MakeEmptyRaster(1, 2, 2, 0, 2, 1.0) AS grid, ST_GeomFromWKT('POINT (0.5 0.5)') AS point"
    )
    burnt = grid.selectExpr("RS_AsRaster(point, grid, 'D', false, 1.1234567890123457, double('NaN'), false) AS r")
    row = burnt.selectExpr(
        "RS_BandAsArray(r, 1) AS cells",
        "RS_MetaData(r) AS about",
        "RS_AsGeoTiff(r, map('compression', 'zstd')) AS file",
    ).first()
    assert str(row.cells) == "[nan, nan, 1.1234567890123457, nan]"
    assert (row.about.gridWidth, row.about.upperLeftY, row.about.scaleY) == (2, 2.0, -1.0)
    assert b"\x28\xb5\x2f\xfd" in row.file


def test_nulls_and_faults_in_functions(spark, scenes):
    files = spark.createDataFrame([(1, None), (2, (scenes / "a.tif").read_bytes())], "id int, content binary")
    counts = files.selectExpr("id", "RS_NumBands(RS_Band(RS_FromGeoTiff(content), array(3, 1)))").collect()
    assert sorted(map(tuple, counts)) == [(1, None), (2, 2)]
    with pytest.raises(Exception, match="INVALID_RASTER: RS_FromGeoTiff"):
        spark.sql("SELECT RS_FromGeoTiff(X'4949000102')").collect()
    with pytest.raises(Exception, match=r"INVALID_ARGUMENT: RS_Width: cannot be called with \(binary\)"):
        spark.sql("SELECT RS_Width(X'00')").collect()


def test_prefix_tier_and_limits(spark, scenes, out):
    register(spark, prefix="rw_", tier="native", limits={"maxBands": 3})
    assert spark.sql("SELECT RS_NumBands(RS_MakeEmptyRaster(4, 2, 2, 0, 2, 1))").first()[0] == 4
    tiles = spark.read.format("rw_gtiff_gbx").load(str(scenes / "a.tif"))
    pictures = tiles.selectExpr("rw_RS_AsPNG(rw_RS_FromGeoTiff(tile.raster)) AS png")
    pictures.write.format("rw_raster").option("fileExtension", ".png").mode("append").save(str(out))
    (picture,) = out.glob("*/*.png")
    assert [band["checksum"] for band in gdal_info(picture)["bands"]] == substance(scenes / "a.tif")[0]
    with pytest.raises(Exception, match="LIMIT_EXCEEDED.*maxBands"):
        spark.sql("SELECT rw_RS_MakeEmptyRaster(4, 2, 2, 0, 2, 1)").collect()
