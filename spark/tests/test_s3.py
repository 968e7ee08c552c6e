import pytest
from pyspark.sql import functions as F
from support import tree


def objects(s3, bucket):
    assert not s3.list_multipart_uploads(Bucket=bucket).get("Uploads")
    keys = [entry["Key"] for entry in s3.list_objects_v2(Bucket=bucket).get("Contents", [])]
    return {key: s3.get_object(Bucket=bucket, Key=key)["Body"].read() for key in keys}


def test_tiles_to_and_from_s3(spark, s3, tiles, scenes, out):
    s3.create_bucket(Bucket="tiles")
    a, b = (scenes / "a.tif").read_bytes(), (scenes / "b.tif").read_bytes()

    def save(frame, mode):
        frame.write.format("gtiff_gbx").mode(mode).option("nameCol", "source").save("s3a://tiles/out")

    save(tiles.withColumn("source", F.lit("same")), "append")
    before = objects(s3, "tiles")
    assert before == {"out/same.tif": a, "out/same_1.tif": b}

    last_is_bad = F.expr("if(source like '%b.tif', X'00', tile.raster)")
    with pytest.raises(Exception, match="INVALID_RASTER"):
        save(tiles.withColumn("tile", tiles.tile.withField("raster", last_is_bad)), "overwrite")
    assert objects(s3, "tiles") == before

    save(tiles, "overwrite")
    assert objects(s3, "tiles") == {"out/a.tif": a, "out/b.tif": b}
    back = spark.read.format("raster_gbx").load("s3://tiles/out")
    back.write.format("raster_gbx").mode("append").option("nameCol", "source").save(str(out))
    assert tree(out) == tree(scenes)


def test_part_folders_on_s3(s3, tiles, scenes):
    s3.create_bucket(Bucket="parts")
    writer = tiles.select("source", "tile.raster").write.format("raster").option("pathField", "source")
    writer.mode("overwrite").save("s3://parts/out")
    written = {key.split("/")[-1]: content for key, content in objects(s3, "parts").items()}
    assert sorted(written) == [".a.tiff.crc", ".b.tiff.crc", "_SUCCESS", "a.tiff", "b.tiff"]
    assert written["b.tiff"] == (scenes / "b.tif").read_bytes()
