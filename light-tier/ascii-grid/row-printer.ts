import { type GridPlan, spellFloat } from '../../src/raster/ascii-grid/write-plan.js';
import type { PixelArray } from '../../src/raster/pixel-type.js';

const [NEWLINE, SPACE, MINUS, ZERO, FIRST_LETTER] = [10, 32, 45, 48, 65];
/** Room for the longest number and its separator. */
const CELL_BYTES = 28;
const BATCH_BYTES = 1024 ** 2;

function printText(text: string, bytes: Uint8Array, at: number): number {
  for (let index = 0; index < text.length; index++) bytes[at++] = text.charCodeAt(index);
  return at;
}

function printInteger(value: number, bytes: Uint8Array, at: number): number {
  if (value < 0) bytes[at++] = MINUS;
  let rest = Math.abs(value) | 0;
  let end = at + 1;
  for (let bound = 10; bound <= rest; bound *= 10) end++;
  for (let index = end - 1; index >= at; index--) {
    const next = (rest / 10) | 0;
    bytes[index] = ZERO + rest - next * 10;
    rest = next;
  }
  return end;
}

/** Turns rows of values into lines of text. */
export class RowPrinter {
  private readonly bytes: Uint8Array;
  private length = 0;
  private owesPoint: boolean;
  /** One value in 17 digits shows our reader that the grid holds doubles; the rest may then be short. */
  private owesDouble = true;

  constructor(
    private readonly plan: GridPlan,
    width: number,
    height: number,
    private readonly floats: boolean,
  ) {
    const rowBytes = width * CELL_BYTES + 1;
    this.bytes = new Uint8Array(Math.min(BATCH_BYTES + rowBytes, rowBytes * height));
    this.owesPoint = plan.needsPoint;
  }

  /** Whether `take` must be called before the next row. */
  get isFull(): boolean {
    return this.length >= BATCH_BYTES;
  }

  /** The text printed since the last call. */
  take(): Uint8Array {
    const text = this.bytes.slice(0, this.length);
    this.length = 0;
    return text;
  }

  private spell(value: number | bigint): string {
    const { marker, noData } = this.plan;
    if (Object.is(value, -0)) return '-0.0';
    if (marker !== null && (value === noData || Number.isNaN(value))) return marker;
    let text: string;
    if (typeof value === 'bigint' || !this.floats) text = String(value);
    else if (!this.owesDouble && Math.abs(value) < 2 ** 53) text = String(value);
    else {
      text = spellFloat(value);
      if (Math.fround(value) !== value && !Number.isInteger(value)) this.owesDouble = false;
    }
    if (!this.owesPoint || !Number.isFinite(Number(value))) return text;
    this.owesPoint = false;
    return /[.e]/.test(text) ? text : `${text}.0`;
  }

  print(row: PixelArray): void {
    const { bytes } = this;
    const { noData } = this.plan;
    let at = this.length;
    for (let column = 0; column < row.length; column++) {
      const value = row[column];
      const isSmallInteger = typeof value === 'number' && Object.is(value | 0, value) && value > -(2 ** 31);
      if (isSmallInteger && !this.owesPoint && value !== noData) at = printInteger(value, bytes, at);
      else {
        const text = this.spell(value);
        // GDAL takes a line that starts with a letter for part of the header.
        if (column === 0 && text.charCodeAt(0) >= FIRST_LETTER) bytes[at++] = SPACE;
        at = printText(text, bytes, at);
      }
      bytes[at++] = SPACE;
    }
    bytes[at - 1] = NEWLINE;
    this.length = at;
  }
}
