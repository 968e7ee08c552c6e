import type { Resampling } from '../../src/raster/encode-options.js';
import { gatherCells, type PatchConsumer } from '../patches/gatherer.js';
import { type Grid, type Span, spansOf, windowOf } from '../patches/grid.js';
import { bytesPerPixel, type PixelFormat } from '../patches/patch.js';
import type { WaitingRoom } from '../patches/waiting-room.js';
import { type Reduction, reduce } from './reduce.js';
import { type Axis, supportOf } from './taps.js';

/** The output computed in one step, and its width, which keeps the rows in use within the processor's cache. */
const STEP_BYTES = 512 * 1024;
const STEP_WIDTH = 512;

/** One image of a pyramid, and what takes its pixels. */
export interface Level {
  width: number;
  height: number;
  take: PatchConsumer;
}

/** What the levels of one pyramid share. */
export interface PyramidSettings {
  format: PixelFormat;
  method: Resampling;
  room: WaitingRoom;
  /** Awaited between steps. */
  pace(): Promise<void>;
}

/** Splits the output by the input span that completes it, so that only thin margins wait for the next patch. */
function outputSpans(method: Resampling, axis: Axis, inputs: readonly Span[], step: number): Span[] {
  let next = 0;
  return inputs.flatMap((input) => {
    const start = next;
    while (next < axis.to && supportOf(method, axis, next).end <= input.end) next++;
    if (next === start) return [];
    // An output that reaches back into the span before goes apart, so that the rest needs no copy.
    let inside = start;
    while (inside < next && supportOf(method, axis, inside).start < input.start) inside++;
    return [...spansOf(start, inside, step), ...spansOf(inside, next, step)];
  });
}

function inputSpans(method: Resampling, axis: Axis, outputs: readonly Span[]): Span[] {
  return outputs.map(({ start, end }) => ({
    start: supportOf(method, axis, start).start,
    end: supportOf(method, axis, end - 1).end,
  }));
}

/**
 * Takes the first level's pixels in the patches of `arriving`, and feeds every level. Each is
 * computed from the one before as its pixels come in, so none is ever held whole.
 */
export function feedPyramid(levels: readonly Level[], arriving: Grid, settings: PyramidSettings): PatchConsumer {
  const [level, ...smaller] = levels;
  if (smaller.length === 0) return level.take;
  const { format, method, room, pace } = settings;
  const across = { from: level.width, to: smaller[0].width };
  const down = { from: level.height, to: smaller[0].height };
  const reduction: Reduction = { format, method, across, down };
  const stepHeight = Math.ceil(STEP_BYTES / bytesPerPixel(format) / Math.min(STEP_WIDTH, across.to));
  const columns = outputSpans(method, across, arriving.columns, STEP_WIDTH);
  const rows = outputSpans(method, down, arriving.rows, stepHeight);
  const feedSmaller = feedPyramid(smaller, { columns, rows }, settings);
  const inputs = { columns: inputSpans(method, across, columns), rows: inputSpans(method, down, rows) };
  const gather = gatherCells(inputs, room, async (cell) => {
    const target = windowOf(columns[cell.index % columns.length], rows[Math.floor(cell.index / columns.length)]);
    await feedSmaller(reduce(reduction, cell, target));
    await pace();
  });
  return async (patch) => {
    await level.take(patch);
    await gather(patch);
  };
}
