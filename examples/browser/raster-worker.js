/** @import { Answer, Tasks } from './tasks.js' */

/** The page's side of worker.js. `run` gives the task's result, or `{ error }`, and never settles after `stop`. */
export function startWorker() {
  const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
  return {
    /** @type {<Name extends keyof Tasks>(task: Name, input: Tasks[Name]['input']) => Promise<Answer<Name>>} */
    run: (task, input) =>
      new Promise((resolve) => {
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = ({ data }) => resolve(data);
        worker.onerror = ({ message }) => resolve({ error: `The worker stopped: ${message ?? 'it did not load'}.` });
        worker.postMessage({ task, input }, [port2]);
      }),
    stop: () => worker.terminate(),
  };
}
