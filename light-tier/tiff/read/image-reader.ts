import type { ByteSource } from '../../../src/bytes.js';
import { throwIfAborted } from '../../../src/errors.js';
import { checkLimit } from '../../../src/limits.js';
import type { NoData } from '../../../src/raster/info.js';
import { bytesPerSample, type PixelType } from '../../../src/raster/pixel-type.js';
import type { TiffImage } from '../../../src/raster/tiff/image.js';
import type { Window } from '../../../src/raster/transform.js';
import type { TierContext } from '../../../src/tier.js';
import { type Canvas, copyCanvas, createCanvas, fillCanvas, overlapOf, sparseValue } from './canvas.js';
import { decodeOnThread } from './decode-task.js';
import { loadPiecePainter, type PiecePainter, planesFor } from './piece-painter.js';
import { hasPlainRows, loadPieces, type Piece, piecesOf } from './pieces.js';
import { pixelTypeFor } from './sample-type.js';

/** The decoded bytes of the rows of blocks that are fetched and decoded together. */
const SLAB_BYTES = 4 * 1024 ** 2;
/** With fewer slabs, starting threads and copying to them costs more than it saves. */
const SLABS_FOR_THREADS = 8;
const MILLISECONDS_BETWEEN_PAUSES = 25;

/** Reads windows of one directory's samples. */
export class ImageReader {
  private readonly pixelType: PixelType;
  private readonly blank: NoData;
  private painter: Promise<PiecePainter> | undefined;
  /** Blocks that the last window ended inside, kept decoded for the one below it. */
  private unfinished = new Map<number, Canvas>();
  private lastPause = performance.now();

  constructor(
    private readonly source: ByteSource,
    private readonly image: TiffImage,
    noData: NoData | null,
    private readonly context: TierContext,
  ) {
    this.pixelType = pixelTypeFor(image.format);
    this.blank = sparseValue(noData, this.pixelType);
  }

  /** Gives an array for each of `samples`, at its index. */
  async read(window: Window, samples: ReadonlySet<number>): Promise<Canvas['planes']> {
    const { parallel, signal } = this.context;
    const { format } = this.image;
    const wanted = Array.from({ length: format.samples }, (_, sample) => samples.has(sample));
    const slabs = this.slabsOf(window, format.planar ? samples.size : format.samples);
    this.painter ??= loadPiecePainter(format);
    const paint = await this.painter;
    const canvas = createCanvas(window, this.pixelType, wanted);
    const kept = { before: this.unfinished, after: new Map<number, Canvas>() };
    const threads = parallel && slabs.length >= SLABS_FOR_THREADS && !hasPlainRows(this.image) ? parallel.threads : 1;

    const readSlab = async (area: Window): Promise<void> => {
      const pieces = piecesOf(this.image, area, wanted);
      const fresh = pieces.filter(
        (piece) => piece.length > 0 && !this.holds(kept.before.get(piece.index), piece, wanted),
      );
      const loaded = await loadPieces(this.source, fresh);
      if (parallel && threads > 1 && loaded.length > 0 && !fresh.some((piece) => this.goesOn(piece, window))) {
        copyCanvas(await decodeOnThread(parallel, { format, area, wanted, pieces: loaded.splice(0) }), canvas);
      }
      for (const piece of loaded) {
        const whole = this.goesOn(piece, window) ? this.canvasFor(piece, wanted) : null;
        paint(piece, whole ?? canvas);
        if (whole) kept.after.set(piece.index, whole);
        if (whole) copyCanvas(whole, canvas);
        if (performance.now() - this.lastPause > MILLISECONDS_BETWEEN_PAUSES) await this.pause();
      }
      const done = new Set(fresh);
      for (const piece of pieces) {
        const earlier = done.has(piece) ? undefined : kept.before.get(piece.index);
        if (earlier) copyCanvas(earlier, canvas);
        if (earlier && this.goesOn(piece, window)) kept.after.set(piece.index, earlier);
        if (piece.length === 0 && !Object.is(this.blank, 0)) {
          fillCanvas({ area: window, planes: planesFor(piece, canvas) }, piece.area, this.blank);
        }
      }
    };

    // One more lane than threads keeps them busy while the next slab is fetched.
    const lanes = Array.from({ length: threads > 1 ? threads + 1 : 1 }, async () => {
      try {
        for (let slab = slabs.shift(); slab; slab = slabs.shift()) {
          throwIfAborted(signal);
          await readSlab(slab);
        }
      } finally {
        slabs.length = 0;
      }
    });
    for (const lane of await Promise.allSettled(lanes)) if (lane.status === 'rejected') throw lane.reason;
    this.unfinished = kept.after;
    return canvas.planes;
  }

  /** Cuts a window between rows of blocks, after checking that the blocks fit in memory. */
  private slabsOf(window: Window, samples: number): Window[] {
    const { block, format } = this.image;
    const step = hasPlainRows(this.image) && !block.tiled ? 1 : block.height;
    const blockBytes = block.width * step * bytesPerSample(this.pixelType) * (format.planar ? 1 : samples);
    checkLimit(this.context.limits, 'maxDecodedBytes', blockBytes, 'The decoded size in bytes of one block');
    const stepBytes = blockBytes * Math.ceil(window.width / block.width) * (format.planar ? samples : 1);
    const height = step * Math.max(1, Math.floor(SLAB_BYTES / stepBytes));
    const slabs: Window[] = [];
    for (let y = window.y - (window.y % step); y < window.y + window.height; y += height) {
      slabs.push(overlapOf(window, { ...window, y, height }));
    }
    return slabs;
  }

  private goesOn({ area }: Piece, window: Window): boolean {
    return Math.min(area.y + area.height, this.image.height) > window.y + window.height;
  }

  private holds(kept: Canvas | undefined, { plane }: Piece, wanted: readonly boolean[]): boolean {
    return kept !== undefined && (plane !== null || wanted.every((is, sample) => !is || kept.planes[sample]));
  }

  private canvasFor({ area, plane }: Piece, wanted: readonly boolean[]): Canvas {
    return createCanvas(area, this.pixelType, plane === null ? wanted : wanted.map((_, sample) => sample === plane));
  }

  /** Lets timers and I/O run, which awaiting a source in memory does not. */
  private async pause(): Promise<void> {
    await new Promise((resume) => setTimeout(resume));
    this.lastPause = performance.now();
    throwIfAborted(this.context.signal);
  }
}
