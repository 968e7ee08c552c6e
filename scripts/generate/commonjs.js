// The `require` side of each entry point. It loads the ES module itself (Node 20.19+), so there is one copy of
// every class; the files exist so that TypeScript lets a CommonJS project import the package.
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';

/** @param {{ root: string }} folders */
export function generate({ root }) {
  /** @type {{ exports: Record<string, Record<'require' | 'default', { types: string, default: string }>> }} */
  const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  for (const entry of Object.values(exports).filter((conditions) => conditions.require)) {
    const module = `./${basename(entry.default.default)}`;
    writeFileSync(join(root, entry.require.default), `module.exports = require('${module}');\n`);
    writeFileSync(
      join(root, entry.require.types),
      `// @ts-ignore: older settings forbid this\nexport * from '${module}';\n`,
    );
  }
}
