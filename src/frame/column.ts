import type { DataType } from '../data-type.js';
import { inferType } from './infer-schema.js';

/** What a column is made from. */
export type ColumnSource = { path: string } | { text: string } | { value: unknown; type: DataType };

/** A column to add or select, from `col`, `lit` or `expr`. */
export class Column {
  constructor(
    /** What the values come from. */
    readonly source: ColumnSource,
    /** The name given by `alias`. */
    readonly name?: string,
  ) {}

  /** The same column under another name, for `select`. */
  alias(name: string): Column {
    return new Column(this.source, name);
  }
}

/** An existing column, or a nested field such as `tile.cellid`. */
export function col(name: string): Column {
  return new Column({ path: name });
}

/** The same value in every row. */
export function lit(value: unknown): Column {
  return new Column({ value, type: inferType(value) });
}

/** An expression in Spark's syntax, such as `RS_AsGeoTiff(rast, 'LZW')`. */
export function expr(text: string): Column {
  return new Column({ text });
}
