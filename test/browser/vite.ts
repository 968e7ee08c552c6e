import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { packageFolder } from '../support/user-project.js';

const VITE = join(packageFolder('vite'), 'bin/vite.js');
// The test runner's NODE_ENV would make a development build.
const env = { ...process.env, NODE_ENV: undefined, NO_COLOR: '1' };

/** Runs `vite build`, and gives all that it printed. */
export function buildWithVite(cwd, args = []) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [VITE, 'build', ...args], { cwd, env });
  if (status !== 0) throw new Error(`${stdout}${stderr}`);
  return `${stdout}${stderr}`;
}

/** Starts one of Vite's servers on a free loopback port. `printed` grows while it runs. */
export function serveWithVite(cwd, args) {
  const child = spawn(process.execPath, [VITE, ...args, '--host', '127.0.0.1', '--port', '0'], { cwd, env });
  const exited = once(child, 'exit');
  const server = { url: '', printed: '', stop: () => child.kill() && exited };
  return new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (text) => {
        server.printed += text;
        server.url = /http:\/\/127\.0\.0\.1:\d+\//.exec(server.printed)?.[0];
        if (server.url) resolve(server);
      });
    }
    exited.then(() => reject(new Error(server.printed)));
  });
}
