import { type GridPlan, spellFloat } from '../../src/raster/ascii-grid/write-plan.js';
import type { PixelArray } from '../../src/raster/pixel-type.js';
import { isModerate, printFraction, printInteger, printText } from './print-number.js';

const [NEWLINE, SPACE, FIRST_LETTER] = [10, 32, 65];
/** Room for the longest number and its separator. */
const CELL_BYTES = 28;
const BATCH_BYTES = 1024 ** 2;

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
      const ordinary = typeof value === 'number' && !this.owesPoint && value !== noData && isModerate(value);
      if (ordinary && Number.isInteger(value)) at = printInteger(value, bytes, at);
      else if (ordinary && Math.fround(value) === value) at = printFraction(value, bytes, at);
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
