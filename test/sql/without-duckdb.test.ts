import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchDirectory } from '../support/scratch.js';
import { installWithoutPeers, linkPackage } from '../support/user-project.js';

test('without DuckDB, Parquet works and a query says what to install', () => {
  const project = installWithoutPeers(scratchDirectory());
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

test('a DuckDB in the working directory runs queries, and doctor says so', () => {
  const command = join(installWithoutPeers(scratchDirectory()), 'node_modules/rasterwright/dist/src/cli/main.js');
  const cwd = scratchDirectory();
  const env = { ...process.env, NODE_PATH: '' };
  const run = (...words) => execFileSync(process.execPath, [command, ...words], { cwd, env, encoding: 'utf8' });
  expect(run('doctor')).toContain('SQL: not available');
  linkPackage(cwd, '@duckdb/node-api');
  expect(JSON.parse(run('sql', 'SELECT 7 AS n', '--json'))).toEqual([{ n: 7 }]);
  expect(run('doctor')).toContain('SQL: @duckdb/node-api is installed');
});
