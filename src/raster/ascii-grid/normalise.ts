import type { ByteSink } from '../../bytes.js';
import { encodeText } from '../../text.js';
import { standardNumber, valueOfWord } from './cell-parser.js';
import { wordsOf } from './grid-text.js';
import { formatHeader } from './header.js';
import type { ScannedGrid } from './scan.js';
import { spellNonFinite } from './write-plan.js';

function standardWord(word: string): string {
  const value = valueOfWord(word);
  return value === undefined ? standardNumber(word) : spellNonFinite(value);
}

/** Writes a grid's values again in the spelling that GDAL reads. The nodata value stays behind, in `grid.info`. */
export async function normaliseGrid({ text, header }: ScannedGrid, sink: ByteSink): Promise<void> {
  const { width, height } = header;
  const [left, dx, , top, , scaleY] = header.transform;
  const start = formatHeader({ width, height, left, bottom: top + height * scaleY, dx, dy: -scaleY, noData: null });
  let offset = 0;
  const append = async (part: string): Promise<void> => {
    await sink.write(offset, encodeText(part));
    offset += part.length;
  };
  await append(start);
  for await (const piece of text.pieces(header.length)) {
    const words = wordsOf(piece.text);
    if (words.length > 0) await append(` ${words.map(standardWord).join(' ')}\n`);
  }
}
