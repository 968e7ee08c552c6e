import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchDirectory } from '../support/scratch.js';

test('without DuckDB, Parquet works and a query says what to install', () => {
  const project = scratchDirectory();
  for (const path of ['dist', 'package.json']) cpSync(path, join(project, path), { recursive: true });
  for (const name of Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).dependencies)) {
    const candidates = createRequire(import.meta.url)
      .resolve.paths(name)
      .map((folder) => join(folder, name));
    const link = join(project, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(candidates.find(existsSync), link, 'junction');
  }
  const script = `
    import { createContext } from 'rasterwright';
    const ctx = createContext();
    await ctx.createDataFrame([{ n: 7 }]).write.format('parquet').save('table');
    console.log((await ctx.read.format('parquet').load('table').collect())[0].n);
    await ctx.sql('SELECT 1').collect().catch((error) => console.log(error.code, error.message));`;
  const options = { cwd: project, encoding: 'utf8', env: { ...process.env, NODE_PATH: '', NO_COLOR: '1' } };
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script], options);
  expect(output).toMatch(/^7\nUNSUPPORTED .*npm install @duckdb\/node-api/);
});
