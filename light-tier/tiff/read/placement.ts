import type { Gcp } from '../../../src/raster/info.js';
import type { TagValues } from '../../../src/raster/tiff/tags.js';
import type { Transform } from '../../../src/raster/transform.js';

const TIEPOINT_LENGTH = 6;

function storedTransform(tags: TagValues): Transform | null {
  const { ModelPixelScale: scale, ModelTiepoint: tie, ModelTransformation: matrix } = tags;
  if (scale?.[0] && scale[1]) {
    if (!tie || tie.length < TIEPOINT_LENGTH) return null;
    // Like GDAL, we take a negative y scale for a writer's slip, and the image for north-up.
    const [scaleX, scaleY] = [scale[0], -Math.abs(scale[1])];
    return [tie[3] - tie[0] * scaleX, scaleX, 0, tie[4] - tie[1] * scaleY, 0, scaleY];
  }
  return matrix?.length === 16 ? [matrix[3], matrix[0], matrix[1], matrix[7], matrix[4], matrix[5]] : null;
}

/** The transform or else the control points, moved to pixel corners where the file gives centres. */
export function placementOf(tags: TagValues, pixelIsPoint: boolean): { transform: Transform | null; gcps: Gcp[] } {
  const shift = pixelIsPoint ? 0.5 : 0;
  const stored = storedTransform(tags);
  if (stored) {
    const [x, scaleX, skewX, y, skewY, scaleY] = stored;
    const [cornerX, cornerY] = [x - (scaleX + skewX) * shift, y - (skewY + scaleY) * shift];
    return { transform: pixelIsPoint ? [cornerX, scaleX, skewX, cornerY, skewY, scaleY] : stored, gcps: [] };
  }
  const ties = tags.ModelTiepoint ?? [];
  const gcps: Gcp[] = [];
  for (let at = 0; at + TIEPOINT_LENGTH <= ties.length; at += TIEPOINT_LENGTH) {
    gcps.push({
      pixel: ties[at] + shift,
      line: ties[at + 1] + shift,
      x: ties[at + 3],
      y: ties[at + 4],
      z: ties[at + 5],
    });
  }
  return { transform: null, gcps };
}
