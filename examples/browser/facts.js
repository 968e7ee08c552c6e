/**
 * A size such as `1.7 MB`.
 * @param {number} bytes
 */
export function formatSize(bytes) {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/** @param {number} value */
const rounded = (value) => Number(value.toPrecision(9));

/**
 * @param {import('rasterwright/light').RasterInfo} info
 * @returns {Record<string, string>}
 */
function placeOf({ transform, width, height, gcps, rpc }) {
  if (!transform) return { Placed: gcps.length > 0 ? `by ${gcps.length} control points` : rpc ? 'by RPCs' : 'nowhere' };
  const [x, scaleX, skewX, y, skewY, scaleY] = transform;
  /** @type {(origin: number, across: number, down: number) => string} */
  const span = (origin, across, down) => {
    const corners = [origin, origin + across, origin + down, origin + across + down];
    return `${rounded(Math.min(...corners))} to ${rounded(Math.max(...corners))}`;
  };
  const cell = [Math.hypot(scaleX, skewY), Math.hypot(skewX, scaleY)].map(rounded).join(' × ');
  return {
    Cell: skewX || skewY ? `${cell}, rotated` : cell,
    X: span(x, width * scaleX, height * skewX),
    Y: span(y, width * skewY, height * scaleY),
  };
}

/**
 * What to say about an opened file, by label.
 * @param {import('./tasks.js').Opened} opened
 */
export function factsOf({ info, driver, cog, compression, size }) {
  const { width, height, bands, pixelType, crs } = info;
  const crsName = crs?.wkt?.match(/"([^"]*)"/)?.[1];
  return {
    File: `${cog ? 'COG' : driver}, ${compression === 'NONE' ? 'uncompressed' : compression}, ${formatSize(size)}`,
    Pixels: `${width} × ${height}, ${bands.length} ${bands.length === 1 ? 'band' : 'bands'} of ${pixelType}`,
    Nodata: String(bands[0].noData ?? 'none'),
    CRS: crs ? (crs.epsg ? `EPSG:${crs.epsg}` : `user-defined (${crsName ?? 'unnamed'})`) : 'none',
    ...placeOf(info),
  };
}
