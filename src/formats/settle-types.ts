// Parquet and DuckDB need every column's type before the first row, but a JavaScript function's result has none.
import { type DataType, type Row, type Schema, typeName } from '../data-type.js';
import { inferSchema } from '../frame/infer-schema.js';
import { rowCheck } from '../frame/row-check.js';
import { weigh } from '../workers/message.js';

const SAMPLE_ROWS = 1000;
const SAMPLE_BYTES = 16 * 1024 ** 2;

/** Whether a type is, or has a part that is, one of `scalars`. */
export function containsType(type: DataType, scalars: readonly DataType[]): boolean {
  if (typeof type === 'string') return scalars.includes(type);
  if (type.kind === 'struct') return type.fields.some((field) => containsType(field.type, scalars));
  return containsType(type.kind === 'array' ? type.element : type.value, scalars);
}

/** The entries of a map column's value. */
export function entriesOf(map: unknown): [string, unknown][] {
  return map instanceof Map ? [...map] : Object.entries(map as Row);
}

function settleType(name: string, type: DataType, sample: readonly unknown[], complete: boolean): DataType {
  if (!containsType(type, ['any'])) return type;
  const values = sample.filter((value) => value !== null && value !== undefined);
  if (typeof type === 'string') {
    const rows = values.map((value) => ({ [name]: value }));
    const found = inferSchema(rows, complete)[0]?.type ?? 'any';
    return found === 'any' ? 'string' : settleType(name, found, values, complete);
  }
  if (type.kind === 'struct') return { kind: 'struct', fields: settleFields(type.fields, values as Row[], complete) };
  if (type.kind === 'array') return { kind: 'array', element: settleType('', type.element, values.flat(), complete) };
  const parts = values.flatMap((map) => entriesOf(map).map(([, part]) => part));
  return { kind: 'map', value: settleType('', type.value, parts, complete) };
}

function settleFields(fields: Schema, rows: readonly Row[], complete: boolean): Schema {
  return fields.map(({ name, type }) => {
    const values = rows.map((row) => row[name]);
    return { name, type: settleType(name, type, values, complete) };
  });
}

/** Checks rows against the types that `settleTypes` chose. */
export async function* checkSettled(schema: Schema, rows: AsyncIterable<Row>): AsyncIterable<Row> {
  const shape = typeName({ kind: 'struct', fields: schema });
  const check = rowCheck(schema, true, `The first rows made this table ${shape}. Give each column one type.`);
  let index = 0;
  for await (const row of rows) {
    check(row, index++);
    yield row;
  }
}

/** Replaces `any` by what the first rows hold, or `string` where they hold only null. The rows go on unread. */
export async function settleTypes(
  declared: Schema,
  source: AsyncIterable<Row>,
): Promise<{ schema: Schema; rows: AsyncIterable<Row> }> {
  if (!declared.some(({ type }) => containsType(type, ['any']))) return { schema: declared, rows: source };
  const iterator = source[Symbol.asyncIterator]();
  const sample: Row[] = [];
  let complete = false;
  for (let bytes = 0; !complete && sample.length < SAMPLE_ROWS && bytes < SAMPLE_BYTES; ) {
    const next = await iterator.next();
    complete = next.done ?? false;
    if (!complete) sample.push(next.value);
    bytes += weigh(next.value);
  }
  async function* resume(): AsyncIterable<Row> {
    try {
      yield* sample.splice(0);
      if (!complete) yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  const schema = settleFields(declared, sample, complete);
  return { schema, rows: checkSettled(schema, resume()) };
}
