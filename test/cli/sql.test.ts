import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCommand } from '../support/command.js';
import { readWithGdal } from '../support/gdal.js';
import { scratchDirectory } from '../support/scratch.js';

const RASTER = "RS_MakeEmptyRaster(1, 'B', 3, 2, 0, 0, 1)";
const sql = (...args) => runCommand('.', ['sql', ...args]);

test('prints a table or JSON, with rasters and binaries summarised', () => {
  const query = `SELECT count(*) n, ${RASTER} r, 'abc'::BLOB b`;
  expect(sql(query).stdout).toContain('|1|raster 3×2×1 uint8|binary 3 B|');
  expect(JSON.parse(sql(query, '--json').stdout)).toEqual([{ n: 1, r: 'raster 3×2×1 uint8', b: 'binary 3 B' }]);
});

test('saves through a writer', () => {
  const target = join(scratchDirectory(), 'out');
  const query = `SELECT 'x' AS name, RS_AsGeoTiff(${RASTER})`;
  const { stdout } = sql(query, '--save', target, '--format', 'raster', '--option', 'pathField=name', '--json');
  expect(JSON.parse(stdout)).toMatchObject({ rows: 1, files: 1 });
  const file = readdirSync(target, { recursive: true }).find((path) => path.endsWith('x.tiff'));
  expect(readWithGdal(join(target, file))).toMatchObject({ width: 3, height: 2 });
});

test('exits with 1 for a failed query and 2 for wrong usage', () => {
  expect(sql('SELEC 1')).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining('syntax error') });
  expect(sql('SELECT 1', '--format', 'raster').status).toBe(2);
});
