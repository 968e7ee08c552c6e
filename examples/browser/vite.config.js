// The library itself needs no settings. These are for running it in a worker.
export default {
  // Vite's default, one classic script, would hold every codec and CRS table.
  worker: { format: 'es' },
  // Otherwise the dev server meets the worker's packages late, and reloads the page.
  optimizeDeps: { entries: ['index.html', 'worker.js'] },
};
