import type { Resampling } from '../../src/raster/encode-options.js';
import type { NoData } from '../../src/raster/info.js';
import {
  allocatePixels,
  bytesOf,
  bytesPerSample,
  canHold,
  isBigInt,
  PIXEL_TYPES,
  type PixelArray,
  type PixelType,
} from '../../src/raster/pixel-type.js';
import type { Window } from '../../src/raster/transform.js';
import { copyRows } from '../codecs/samples-kernel.js';
import { defineKernel } from '../kernels/kernel.js';
import { wasm } from '../kernels/overviews.js';
import type { Cell } from '../patches/gatherer.js';
import { areaOf } from '../patches/grid.js';
import { type Patch, type PixelFormat, rowsOf } from '../patches/patch.js';
import { type Axis, maxTaps, tapsOf } from './taps.js';

/** See kernels/assembly/overviews.ts. */
interface OverviewExports {
  setShape(inputWidth: number, width: number, height: number, tapBytes: number, ring: number, depth: number): void;
  setTaps(across: number, down: number, coveredAcross: number, coveredDown: number): void;
  setBand(input: number, output: number, noData: number, mask: number, alpha: number): void;
  reduceBand(type: number, way: number, sums: number): void;
  reduceMask(across: number, down: number): void;
}

const kernel = defineKernel<OverviewExports>(wasm);
const Way = { Blend: 0, Nearest: 1, Mode: 2 } as const;

/** How one image is made from the next larger one. */
export interface Reduction {
  format: PixelFormat;
  method: Resampling;
  across: Axis;
  down: Axis;
}

/** The nodata value as one pixel; null where no pixel can have it. */
function markerOf(type: PixelType, noData: NoData | null): Uint8Array | null {
  if (noData === null || !canHold(type, noData)) return null;
  const pixel = allocatePixels(type, 1);
  pixel[0] = isBigInt(type) ? BigInt(noData) : Number(noData);
  return bytesOf(pixel);
}

function wayOf(method: Resampling, hasPalette: boolean): number {
  if (method === 'nearest') return Way.Nearest;
  // A blend of palette indices would be an unrelated colour.
  return method === 'mode' || hasPalette ? Way.Mode : Way.Blend;
}

/** Computes the pixels of `target`, a part of `result`, from a cell that holds all their inputs. */
export function reduce(
  { format, method, across, down }: Reduction,
  { window, patch }: Cell,
  target: Window,
  result: Patch,
): void {
  const { pixelType, bands } = format;
  const slots = 1 + Math.max(maxTaps(method, across), maxTaps(method, down));
  const kinds: Resampling[] = method === 'bilinear' || method === 'cubic' ? [method, 'average'] : [method];
  const taps = kinds.flatMap((kind) => [
    tapsOf(kind, across, { start: target.x, end: target.x + target.width }, window.x, slots),
    tapsOf(kind, down, { start: target.y, end: target.y + target.height }, window.y, slots),
  ]);
  const [size, rowBytes, depth] = [bytesPerSample(pixelType), (window.width + 1) * 8, 2 ** Math.ceil(Math.log2(slots))];
  const [inputBytes, outputBytes] = [areaOf(window) * size, areaOf(target) * size];
  const { exports, heap, regions } = kernel(
    ...[inputBytes, inputBytes, areaOf(window), outputBytes, size, rowBytes * depth, rowBytes],
    ...taps.map(({ byteLength }) => byteLength),
  );
  const [input, alphaRegion, maskRegion, output, noData, ring, sums, ...tapRegions] = regions;
  for (const [index, table] of taps.entries()) heap.set(bytesOf(table), tapRegions[index]);
  const [tapsAcross, tapsDown, coveredAcross = tapsAcross, coveredDown = tapsDown] = tapRegions;
  exports.setShape(window.width, target.width, target.height, slots * 8, ring, depth);
  exports.setTaps(tapsAcross, tapsDown, coveredAcross, coveredDown);

  const copyIn = (plane: PixelArray, region: number): number => {
    const step = window.width * plane.BYTES_PER_ELEMENT;
    copyRows(rowsOf(plane, patch.window, window), { bytes: heap, start: region, step }, step, window.height);
    return region;
  };
  const copyOut = (plane: PixelArray): void => {
    const step = target.width * plane.BYTES_PER_ELEMENT;
    copyRows({ bytes: heap, start: output, step }, rowsOf(plane, result.window, target), step, target.height);
  };

  const last = bands.length - 1;
  const mask = patch.pixels.mask ? copyIn(patch.pixels.mask, maskRegion) : 0;
  const alpha = bands[last].colorInterpretation === 'alpha' ? copyIn(patch.pixels.bands[last], alphaRegion) : 0;
  const { pixels } = result;
  for (const [index, band] of bands.entries()) {
    const marker = markerOf(pixelType, band.noData);
    if (marker) heap.set(marker, noData);
    copyIn(patch.pixels.bands[index], input);
    exports.setBand(input, output, marker ? noData : 0, mask, index < last ? alpha : 0);
    exports.reduceBand(PIXEL_TYPES.indexOf(pixelType), wayOf(method, band.colorTable !== null), sums);
    copyOut(pixels.bands[index]);
  }
  if (pixels.mask) {
    exports.setBand(mask, output, 0, 0, 0);
    exports.reduceMask(coveredAcross, coveredDown);
    copyOut(pixels.mask);
  }
}
