// Applies a raster's sidecars in GDAL's order: the .aux.xml, then the file itself, then the world file and the .prj.
import { messageOf, RasterwrightError } from '../../src/errors.js';
import type { Crs } from '../../src/raster/crs.js';
import type { RasterInfo } from '../../src/raster/info.js';
import type { Transform } from '../../src/raster/transform.js';
import { formatWorldFile, parseWorldFile } from '../../src/raster/world-file.js';
import { decodeText } from '../../src/text.js';
import type { Sidecars } from '../../src/tier.js';
import { lazy } from '../lazy.js';
import { applyAux } from './read-aux.js';

const loadCrsText = lazy(() => import('./crs-text.js'));

/** Less the white space, NULs and Ctrl-Z that editors leave at the ends. */
function textOf(bytes: Uint8Array | undefined): string {
  return bytes ? decodeText(bytes).replaceAll('\0', '').replaceAll('\x1a', '').trim() : '';
}

async function crsIn(file: '.prj' | '.aux.xml', text: string): Promise<Crs | null> {
  if (!text) return null;
  const { crsOfPrj, crsOfText } = await loadCrsText();
  try {
    return file === '.prj' ? crsOfPrj(text) : crsOfText(text);
  } catch (error) {
    const code = error instanceof RasterwrightError && error.code === 'UNSUPPORTED' ? error.code : 'INVALID_RASTER';
    throw new RasterwrightError(code, `the ${file} file cannot be used: ${messageOf(error)}`, { cause: error });
  }
}

function transformOf(known: Transform | null, world: Uint8Array | undefined, driver: string): Transform | null {
  if (!world || !textOf(world) || (known && driver !== 'PNG')) return known;
  // Beside a PNG the world file comes first. Where the .aux.xml agrees with it, that has the exact digits.
  const transform = parseWorldFile(world);
  return known && String(parseWorldFile(formatWorldFile(known))) === String(transform) ? known : transform;
}

/** A copy of `info` with what the sidecars say. An empty one says nothing, and one that is not needed is not read. */
export async function applySidecars(own: RasterInfo, sidecars: Sidecars, driver: string): Promise<RasterInfo> {
  const aux = textOf(sidecars.aux);
  const { info, crsText } = aux ? applyAux(own, aux, driver) : { info: own, crsText: '' };
  const fromAux = () => crsIn('.aux.xml', crsText);
  const fromPrj = () => crsIn('.prj', textOf(sidecars.prj));
  // The .prj is part of an ASCII grid, and there it comes first.
  const crs =
    driver === 'AAIGrid'
      ? ((await fromPrj()) ?? (await fromAux()))
      : ((await fromAux()) ?? info.crs ?? (await fromPrj()));
  return { ...info, crs, transform: transformOf(info.transform, sidecars.world, driver) };
}
