import * as z from 'zod/mini';
import { type DataType, type Row, type Schema, typeName } from '../data-type.js';
import { RasterwrightError } from '../errors.js';
import { mapOrdered } from '../workers/map-ordered.js';
import { inferSchema } from './infer-schema.js';
import { LazyPlan, type Plan } from './plan.js';
import { rowCheck, SCALAR_TYPES } from './row-check.js';

/** What `createDataFrame` takes. */
export type RowSource = Iterable<object> | AsyncIterable<object>;

const TYPE: z.ZodMiniType<DataType> = z.lazy(() =>
  z.union([
    z.enum(SCALAR_TYPES),
    z.object({ kind: z.literal('array'), element: TYPE }),
    z.object({ kind: z.literal('map'), value: TYPE }),
    z.object({ kind: z.literal('struct'), fields: SCHEMA }),
  ]),
);
const SCHEMA = z.array(z.object({ name: z.string(), type: TYPE }));

function planOf(schema: Schema, open: () => RowSource): Plan {
  const shape = typeName({ kind: 'struct', fields: schema });
  const check = rowCheck(schema, true, `Every row of this frame must be ${shape}.`);
  return {
    schema,
    exclusive: false,
    partitions: 1,
    rows: (job) =>
      mapOrdered(open(), { items: 1, signal: job.signal }, (row, index) => {
        check(row, index);
        return row as Row;
      }),
  };
}

/** A second pass over a spent iterator would look like an empty frame, and `overwrite` would then clear its target. */
function opener(rows: RowSource): () => RowSource {
  const runsOnce = 'next' in rows || 'pipe' in rows || 'getReader' in rows;
  let used = false;
  return () => {
    if (used && runsOnce) {
      throw new RasterwrightError(
        'INVALID_ARGUMENT',
        'The rows of this frame come from an iterator or stream that has been read. Make a new frame, or give an array.',
      );
    }
    used = true;
    return rows;
  };
}

async function planFromFirstRow(open: () => RowSource, signal: AbortSignal | undefined): Promise<Plan> {
  const started = mapOrdered(open(), { items: 1, signal }, (row) => row);
  const first = await started.next();
  const head = first.done ? [] : [first.value];
  async function* resume(): AsyncIterable<object> {
    try {
      yield* head.splice(0);
      yield* started;
    } finally {
      await started.return(undefined);
    }
  }
  const passes = [resume()];
  return planOf(inferSchema(head, false), () => passes.pop() ?? open());
}

/** The plan of a user's rows. Without a schema, an array's comes from all its rows and a stream's from its first. */
export function fromRows(rows: RowSource, schema: Schema | undefined, signal: AbortSignal | undefined): LazyPlan {
  if (typeof rows !== 'object' || rows === null || !(Symbol.iterator in rows || Symbol.asyncIterator in rows)) {
    throw new RasterwrightError('INVALID_ARGUMENT', 'createDataFrame takes an array or an iterable of plain objects.');
  }
  if (schema && !z.safeParse(SCHEMA, schema).success) {
    throw new RasterwrightError(
      'INVALID_ARGUMENT',
      `A schema is a list of { name, type }, such as TILE_SCHEMA or another frame's. Simple types are ${SCALAR_TYPES.join(', ')}.`,
    );
  }
  const open = opener(rows);
  if (schema) return new LazyPlan(planOf(schema, open));
  if (Array.isArray(rows)) return new LazyPlan(planOf(inferSchema(rows, true), open));
  return new LazyPlan(() => planFromFirstRow(open, signal));
}
