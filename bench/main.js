// Compiles the benchmark and runs it. What it measures is the built package in dist/.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const here = fileURLToPath(new URL('.', import.meta.url));
const sources = readdirSync(here, { recursive: true }).filter((name) => name.endsWith('.ts'));
await build({ entryPoints: sources.map((name) => join(here, name)), outdir: join(here, 'dist'), format: 'esm' });
await import('./dist/run.js');
