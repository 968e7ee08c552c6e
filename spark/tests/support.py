import json
import subprocess
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
TILE = "source string, tile struct<cellid:bigint,raster:binary,metadata:map<string,string>>"


def make_scene(path, seed):
    """A georeferenced, uncompressed 200x160 RGB GeoTIFF, made by GDAL."""
    path.parent.mkdir(parents=True, exist_ok=True)
    picture = path.with_suffix(".ppm")
    picture.write_bytes(b"P6 200 160 255\n" + bytes((index * index // 97 + seed) % 251 for index in range(96000)))
    place = ["-a_srs", "EPSG:32633", "-a_ullr", "500000", "4100000", "502000", "4098400"]
    subprocess.run(["gdal_translate", "-q", *place, picture, path], check=True)
    picture.unlink()


def gdal_info(path):
    return json.loads(subprocess.run(["gdalinfo", "-json", "-checksum", path], capture_output=True, check=True).stdout)


def substance(path):
    """The pixels and the georeferencing, as GDAL reads them."""
    info = gdal_info(path)
    return [band["checksum"] for band in info["bands"]], info["geoTransform"], info["stac"]["proj:epsg"]


def tree(folder):
    """Everything under a folder, hidden or not: each file's bytes, and None for each folder."""
    paths = Path(folder).rglob("*")
    return {str(path.relative_to(folder)): path.read_bytes() if path.is_file() else None for path in paths}


def in_node(code, **values):
    """Runs statements in Node alone, with a context `ctx`, `expr`, and `values` as constants."""
    script = f"""
        import {{ createContext, expr }} from {json.dumps((CHECKOUT / "dist/src/index.js").as_uri())};
        const {{ {", ".join(values)} }} = {json.dumps(values, default=str)};
        const ctx = createContext({{ onWarning() {{}} }});
        {code}
    """
    subprocess.run(["node", "--input-type=module", "-e", script], check=True)
