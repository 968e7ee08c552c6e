// Runs the long form of every test file that has one. Further arguments go to vitest.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const VARIABLE = 'RASTERWRIGHT_FAULTS';
const root = fileURLToPath(new URL('..', import.meta.url));

/**
 * Whether a test file, or a test helper that it imports, looks at the variable.
 * @param {string} path
 * @param {Set<string>} visited
 * @returns {boolean}
 */
function hasLongForm(path, visited = new Set()) {
  const text = sources.get(path);
  if (text === undefined || visited.has(path)) return false;
  visited.add(path);
  const imports = [...text.matchAll(/from '(\.[^']*)\.js'/g)].map(([, name]) => join(dirname(path), `${name}.ts`));
  return text.includes(VARIABLE) || imports.some((imported) => hasLongForm(imported, visited));
}

const paths = readdirSync(join(root, 'test'), { recursive: true, encoding: 'utf8' }).filter((name) =>
  name.endsWith('.ts'),
);
const sources = new Map(paths.map((name) => [join('test', name), readFileSync(join(root, 'test', name), 'utf8')]));
const files = [...sources.keys()].filter((path) => path.endsWith('.test.ts') && hasLongForm(path));

const vitest = join(dirname(createRequire(import.meta.url).resolve('vitest/package.json')), 'vitest.mjs');
const { status } = spawnSync(
  process.execPath,
  [vitest, 'run', '--testTimeout=3600000', ...files, ...process.argv.slice(2)],
  {
    cwd: root,
    env: { ...process.env, [VARIABLE]: 'full' },
    stdio: 'inherit',
  },
);
process.exitCode = status ?? 1;
