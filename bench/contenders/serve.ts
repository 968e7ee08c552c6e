// The process of one contender. rasterio_peer.py speaks the same lines.
import { writeFileSync } from 'node:fs';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { createInterface } from 'node:readline';
import type { Prepare, Product, Request, Sample } from '../task.js';

const IN_MEMORY = ['encode', 'decode', 'rasterize'];

async function load(program: string): Promise<Prepare> {
  if (program === 'gdal-async') return (await import('./gdal-async.js')).prepare;
  if (program === 'geotiff') return (await import('./geotiff.js')).prepare;
  return (await import('./tiers.js')).preparer(program === 'native' ? 'native' : 'light');
}

function saveProduct(path: string, product: Product): void {
  if (product instanceof Uint8Array) writeFileSync(path, product);
  else for (const band of product ?? []) writeFileSync(path, new Float64Array(band), { flag: 'a' });
}

const prepare = await load(process.argv[2]);
let prepared: { key: string; work: Awaited<ReturnType<Prepare>> } | undefined;
for await (const line of createInterface(process.stdin)) {
  const { task, save }: Request = JSON.parse(line);
  const key = JSON.stringify(task);
  if (prepared?.key !== key) prepared = { key, work: await prepare(task) };
  const stalls = IN_MEMORY.includes(task.op) ? undefined : monitorEventLoopDelay({ resolution: 10 });
  stalls?.enable();
  const start = performance.now();
  const product = await prepared.work();
  const ms = performance.now() - start;
  stalls?.disable();
  if (save) saveProduct(task.output, product);
  const sample: Sample = { ms, peakBytes: process.resourceUsage().maxRSS * 1024, stallMs: stalls && stalls.max / 1e6 };
  console.log(JSON.stringify(sample));
}
