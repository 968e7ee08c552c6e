import type { Resampling } from '../../src/raster/encode-options.js';
import type { Window } from '../../src/raster/transform.js';
import type { Cell } from '../patches/gatherer.js';
import { allocatePatch, type Patch, type PixelFormat } from '../patches/patch.js';
import { blend, type Footprint } from './blend.js';
import { commonestInputs, copyPicks, firstInputs, reduceMask } from './pick.js';
import { type InputBand, RowCache } from './row-cache.js';
import { rowStore } from './store-row.js';
import { type Axis, tapsOf } from './taps.js';

/** How one image is made from the next larger one. */
export interface Reduction {
  format: PixelFormat;
  method: Resampling;
  across: Axis;
  down: Axis;
}

function inputBand({ window, pixels }: Patch, { bands }: PixelFormat, index: number): InputBand {
  const masks: (Uint8Array | Uint16Array)[] = pixels.mask ? [pixels.mask] : [];
  const last = bands.length - 1;
  const alpha = pixels.bands[last];
  if (index < last && bands[last].colorInterpretation === 'alpha') {
    if (alpha instanceof Uint8Array || alpha instanceof Uint16Array) masks.push(alpha);
  }
  return { values: pixels.bands[index], stride: window.width, noData: bands[index].noData, masks };
}

/** Computes the pixels of `target` from a cell that holds all their inputs. */
export function reduce({ format, method, across, down }: Reduction, { window, patch }: Cell, target: Window): Patch {
  const footprintOf = (kind: Resampling): Footprint => ({
    across: tapsOf(kind, across, { start: target.x, end: target.x + target.width }, window.x),
    down: tapsOf(kind, down, { start: target.y, end: target.y + target.height }, patch.window.y),
  });
  const footprint = footprintOf(method);
  const covered = method === 'bilinear' || method === 'cubic' ? footprintOf('average') : footprint;
  const [left, stride] = [window.x - patch.window.x, patch.window.width];
  let firstsOnce: Uint32Array | undefined;
  const firsts = (): Uint32Array => (firstsOnce ??= firstInputs(covered, left, stride));

  const { pixels } = allocatePatch(target, format);
  for (const [index, band] of pixels.bands.entries()) {
    const input = inputBand(patch, format, index);
    if (method === 'nearest') {
      copyPicks(input.values, firsts(), band);
      continue;
    }
    const cache = new RowCache(input, { start: left, end: left + window.width }, footprint.down.stride);
    // A blend of palette indices would be an unrelated colour.
    if (method === 'mode' || format.bands[index].colorTable) {
      copyPicks(input.values, commonestInputs(cache, covered, firsts(), stride), band);
      continue;
    }
    const masked = input.masks.length > 0;
    const store = rowStore(format.pixelType, input.noData, masked);
    blend(cache, footprint, masked || input.noData !== null ? covered : null, store, band);
  }
  if (pixels.mask && patch.pixels.mask) reduceMask(patch.pixels.mask, covered, firsts(), stride, pixels.mask);
  return { window: target, pixels };
}
