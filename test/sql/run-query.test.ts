import { execFileSync } from 'node:child_process';
import { stat } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { createContext } from '../../src/index.js';

function contextWith(views, options = {}) {
  const context = createContext(options);
  for (const [name, rows] of Object.entries(views)) context.createDataFrame(rows).createOrReplaceTempView(name);
  return context;
}

/** Rows that need Node's I/O threads, as those of files do. */
const slowRows = (count) => ({
  async *[Symbol.asyncIterator]() {
    for (let n = 0; n < count; n++) yield await stat('.').then(() => ({ n: BigInt(n) }));
  },
});

test('carries every type through a view and back', async () => {
  const row = {
    text: 'it\'s "é"',
    int: -1,
    big: 2n ** 62n,
    double: 0.1,
    flag: true,
    bytes: Uint8Array.of(0, 255),
    'a "time"': new Date(-1234),
    list: [[1.5], [], null],
    tile: { cellid: -1n, raster: new Uint8Array(20_000), metadata: { driver: 'GTiff' } },
    shape: { type: 'Point', coordinates: [1, 2], srid: 4326 },
  };
  const rows = [row, Object.fromEntries(Object.keys(row).map((name) => [name, null]))];
  const context = contextWith({ 'my "view"': rows });
  const frame = context.sql('SELECT * FROM `My "View"`');
  expect(await frame.collect()).toEqual(rows);
  expect(frame.schema).toEqual(context.createDataFrame(rows).schema);
});

test("names columns as typed, and converts DuckDB's own types", async () => {
  const query = "SELECT 1 a, 2.5 a, DATE '2020-01-02' d, INTERVAL 1 DAY i, RS_Array(1, 2), sum(3) s;";
  const [row] = await createContext().sql(query).collect();
  expect(row).toEqual({
    a: 1,
    a_1: 2.5,
    d: new Date('2020-01-02'),
    i: '1 day',
    'rs_array(1, 2)': Float64Array.of(2),
    s: 3n,
  });
});

test("keeps an EWKB's SRID, which DuckDB's own ST_GeomFromWKB would drop", async () => {
  const ewkb = "unhex('0101000020E6100000000000000000F03F0000000000000040')";
  const [{ g }] = await createContext().sql(`FROM (SELECT ST_GeomFromWKB(${ewkb}) g)`).collect();
  expect(g).toEqual({ type: 'Point', coordinates: [1, 2], srid: 4326 });
});

test('types the columns of JavaScript functions from their values, reading an iterator once', async () => {
  const context = createContext();
  const frame = context.createDataFrame(slowRows(1500)[Symbol.asyncIterator]());
  frame.withColumn('label', ({ n }) => (n < 3 ? null : { text: `n${n}` })).createOrReplaceTempView('t');
  expect(await context.sql('SELECT count(*) n, max(label.text) top FROM t').collect()).toEqual([
    { n: 1500n, top: 'n999' },
  ]);
});

test('streams a view: LIMIT ends an endless one', async () => {
  const rows = await contextWith({ t: slowRows(Infinity) })
    .sql('SELECT n FROM t WHERE n % 2 = 1 LIMIT 2')
    .collect();
  expect(rows).toEqual([{ n: 1n }, { n: 3n }]);
});

test('reads little ahead of a consumer of large rows', async () => {
  let made = 0;
  const large = {
    *[Symbol.iterator]() {
      for (made = 0; made < 3000; made++) yield { k: 1, bytes: new Uint8Array(2 ** 20) };
    },
  };
  const context = contextWith({ large, keys: [{ k: 1 }] });
  for await (const row of context.sql('SELECT bytes FROM keys JOIN large USING (k) WHERE octet_length(bytes) > 0')) {
    expect(row.bytes).toHaveLength(2 ** 20);
    break;
  }
  expect(made).toBeLessThan(200);
});

test('runs more queries over views, nested and side by side, than Node has I/O threads', async () => {
  const context = contextWith({ t0: slowRows(20) });
  for (let depth = 1; depth <= 5; depth++)
    context.sql(`SELECT n + 1 AS n FROM t${depth - 1}`).createOrReplaceTempView(`t${depth}`);
  const queries = ['SELECT sum(n) s FROM t5', ...Array(4).fill('SELECT count(*) s FROM t0 a, t0 b')];
  const results = await Promise.all(queries.map((query) => context.sql(query).collect()));
  expect(results.map(([{ s }]) => s)).toEqual([290n, 400n, 400n, 400n, 400n]);
});

test("throws a view's own error", async () => {
  const failure = new TypeError('mine');
  async function* rows() {
    yield { n: 1 };
    throw failure;
  }
  await expect(contextWith({ t: rows() }).sql('SELECT count(*) FROM t').collect()).rejects.toBe(failure);
});

test.each([
  ['SELEC 1', 'INVALID_ARGUMENT', /syntax error/],
  [' -- nothing', 'INVALID_ARGUMENT', /empty/],
  ["SELECT RS_Width('a'::BLOB)", 'INVALID_ARGUMENT', /RS_FromGeoTiff/],
  ["FROM read_parquet('no/such/*.parquet')", 'PATH_NOT_FOUND', /no\/such/],
  [`SELECT ${'('.repeat(5000)}`, 'LIMIT_EXCEEDED', /maxExpressionDepth/],
])('explains a bad query (%#)', async (query, code, cause) => {
  await expect(createContext().sql(query).collect()).rejects.toMatchObject({
    code,
    message: expect.stringMatching(cause),
  });
});

test('never installs an extension by itself', async () => {
  const query = "SELECT current_setting('autoinstall_known_extensions') installs";
  expect(await createContext().sql(query).collect()).toEqual([{ installs: false }]);
});

test('is cancelled by the signal', async () => {
  const controller = new AbortController();
  const context = createContext({ signal: controller.signal });
  const endless = context.createDataFrame(slowRows(Infinity));
  endless.filter(({ n }) => (n === 100n ? controller.abort() : true)).createOrReplaceTempView('t');
  await expect(context.sql('SELECT count(*) FROM t').collect()).rejects.toMatchObject({ code: 'ABORTED' });
});

test.each(['light', 'native'])('lets Node exit without close, also from a query left half read (%s)', (tier) => {
  const script = `
    import { createContext } from 'rasterwright';
    const query = "SELECT octet_length(RS_AsPNG(RS_MakeEmptyRaster(1, 'B', 2, 2, 0, 0, 1))) > 0 AS ok FROM range(1000000)";
    const rows = createContext({ tier: '${tier}' }).sql(query)[Symbol.asyncIterator]();
    console.log((await rows.next()).value.ok);`;
  expect(execFileSync(process.execPath, ['--input-type=module', '-e', script], { timeout: 60_000 }).toString()).toBe(
    'true\n',
  );
});
