import type { Window } from '../../src/raster/transform.js';
import { areaOf, type Grid, multipleWithin, overlapOf, type Span, spansOf, windowOf } from './grid.js';
import type { Patch } from './patch.js';
import { MEMORY_BYTES, type Unfinished, type WaitingRoom } from './waiting-room.js';

/** One rectangle of a grid, complete. */
export interface Cell {
  /** Its number, counting row after row. */
  index: number;
  window: Window;
  /** Covers at least the window. */
  patch: Patch;
}

/** Takes an image's pixels, each once, in patches of any shape. Only the part `within` counts. */
export type PatchConsumer = (patch: Patch, within?: Window) => Promise<void>;

function indicesTouching(spans: readonly Span[], start: number, length: number): number[] {
  const indices = [];
  for (let index = 0; index < spans.length && spans[index].start < start + length; index++) {
    if (spans[index].end > start) indices.push(index);
  }
  return indices;
}

/** Recuts patches into a grid's cells, and hands each on when it is complete. One inside a patch is not copied. */
export function gatherCells(grid: Grid, room: WaitingRoom, take: (cell: Cell) => Promise<void>): PatchConsumer {
  const waiting = new Map<number, { unfinished: Unfinished; missing: number }>();
  return async (patch, within = patch.window) => {
    const columns = indicesTouching(grid.columns, within.x, within.width);
    for (const row of indicesTouching(grid.rows, within.y, within.height)) {
      for (const column of columns) {
        const index = row * grid.columns.length + column;
        const window = windowOf(grid.columns[column], grid.rows[row]);
        const part = overlapOf(window, within);
        if (areaOf(part) === areaOf(window)) {
          await take({ index, window, patch: { window: patch.window, pixels: patch.pixels } });
          continue;
        }
        const entry = waiting.get(index) ?? { unfinished: room.open(window), missing: areaOf(window) };
        waiting.set(index, entry);
        await entry.unfinished.add(patch, part);
        entry.missing -= areaOf(part);
        if (entry.missing > 0) continue;
        waiting.delete(index);
        await take({ index, window, patch: await entry.unfinished.finish() });
      }
    }
  };
}

/** A panel's share of the waiting room's memory. */
const PANEL_BYTES = MEMORY_BYTES / 8;

/**
 * `gatherCells` for a grid of even cells. Where a row of them may have to wait in scratch space, they
 * wait side by side in panels, which takes fewer and larger writes.
 */
export function gatherInPanels(
  grid: Grid,
  pixelBytes: number,
  room: WaitingRoom,
  take: (cell: Cell) => Promise<void>,
): PatchConsumer {
  const cut = gatherCells(grid, room, take);
  const cell = windowOf(grid.columns[0], grid.rows[0]);
  const { end: width } = grid.columns[grid.columns.length - 1];
  if (width * cell.height * pixelBytes <= MEMORY_BYTES / 2) return cut;
  const columns = spansOf(0, width, multipleWithin(PANEL_BYTES / (cell.height * pixelBytes), cell.width));
  return gatherCells({ columns, rows: grid.rows }, room, ({ window, patch }) => cut(patch, window));
}
