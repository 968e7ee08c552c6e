import { fileURLToPath } from 'node:url';
import type { Row, Setting } from '../row.js';

const [EMPTY, IMPORT, HELP] = ['node', 'import rasterwright/light', 'rasterwright --help'];

/** Whole processes, from their start to their end. */
export function startUpRow({ quick }: Setting): Row {
  const script = (code: string) => [process.execPath, '--input-type=module', '--eval', code];
  const command = fileURLToPath(new URL('cli/main.js', import.meta.resolve('rasterwright')));
  return {
    id: 'start-up',
    title: 'Start-up',
    warm: true,
    rounds: quick ? 5 : 21,
    baseline: EMPTY,
    cases: async () => ({
      process: [
        { name: EMPTY, command: script('0') },
        { name: IMPORT, command: script("import 'rasterwright/light'") },
        { name: HELP, command: [process.execPath, command, '--help'] },
      ],
    }),
    figures: (of) => [
      { label: `added by ${IMPORT}`, value: of(IMPORT).ms - of(EMPTY).ms, unit: 'ms', atMost: 60 },
      { label: HELP, value: of(HELP).ms, unit: 'ms', atMost: 150 },
    ],
  };
}
