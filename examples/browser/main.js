import { factsOf, formatSize } from './facts.js';
import { startWorker } from './raster-worker.js';
import { controls, view } from './view.js';

/** @import { Choices, Opened } from './tasks.js' */
/** @typedef {ReturnType<typeof startWorker>} RasterWorker */
/** @typedef {Opened & { warnings: string[], worker: RasterWorker, saving?: boolean }} Shown */

const { driver, compression, quality, band } = controls;
/** @type {(tag: string, textContent: string, more?: object) => HTMLElement} */
const element = (tag, textContent, more) => Object.assign(document.createElement(tag), { textContent, ...more });

/** @type {RasterWorker | undefined} The worker that is still reading a file. */
let reading;
/** @type {Shown} The raster on show. Its controls are hidden until there is one. */
let shown;

/**
 * @param {HTMLElement} node
 * @param {string} [message]
 */
function showError(node, message) {
  node.textContent = message ?? '';
  node.hidden = !message;
}

/** Shows only the controls that the format takes, and gives their values. */
function readChoices() {
  const isTiff = driver.value === 'GTiff' || driver.value === 'COG';
  /** @type {Choices} */
  const choices = { driver: driver.value };
  if (isTiff) choices.compression = /** @type {Choices['compression']} */ (compression.value);
  if (choices.compression === 'JPEG') choices.quality = quality.valueAsNumber;
  if (driver.value === 'AAIGrid' && band.length > 1) choices.band = Number(band.value);
  for (const control of [compression, quality, band]) {
    control.parentElement?.toggleAttribute('hidden', !(control.name in choices));
  }
  return choices;
}

/** @param {{ files?: File[], warnings?: string[], error?: string }} saved */
function showSaved({ files = [], warnings = [], error }, note = '') {
  for (const link of view.downloads.querySelectorAll('a')) URL.revokeObjectURL(link.href);
  /** @param {File} file */
  const linkTo = (file) =>
    element('a', file === files[0] ? `Download ${file.name}` : `and ${file.name}`, {
      href: URL.createObjectURL(file),
      download: file.name,
    });
  view.downloads.replaceChildren(...files.map(linkTo));
  const notes = [...shown.warnings, ...warnings];
  if (files.length > 1) notes.unshift('Keep these files together: the small ones hold what the format cannot.');
  view.warnings.replaceChildren(...notes.map((text) => element('li', text)));
  showError(view.saveError, error);
  view.size.textContent = note;
  if (files.length === 0) return;
  const [{ size }] = files;
  view.size.append(formatSize(size), element('small', `${Math.round((100 * size) / shown.size)}% of the original`));
}

/** Writes the raster as chosen. Choices made meanwhile wait, and only the last of them is written. */
async function save() {
  const raster = shown;
  const choices = readChoices();
  showSaved({}, 'Writing…');
  if (raster.saving) return;
  raster.saving = true;
  const saved = await raster.worker.run('save', choices);
  raster.saving = false;
  if (raster !== shown) return;
  if (JSON.stringify(choices) === JSON.stringify(readChoices())) showSaved(saved);
  else await save();
}

function showRaster() {
  const { name, info, picture } = shown;
  view.name.textContent = name;
  const facts = Object.entries(factsOf(shown));
  view.facts.replaceChildren(...facts.flatMap(([label, text]) => [element('dt', label), element('dd', text)]));
  band.replaceChildren(
    ...info.bands.map(({ description }, at) => new Option(`${at + 1} ${description}`, String(at + 1))),
  );
  Object.assign(view.picture, { src: picture, hidden: false, className: info.width < 400 ? 'coarse' : '' });
  view.hint.hidden = true;
  view.panels.hidden = false;
}

/**
 * Opens files, or the sample. The raster on show stays until the new one has proved readable.
 * @param {File[]} [files]
 */
async function open(files) {
  reading?.stop();
  const worker = startWorker();
  reading = worker;
  view.reading.hidden = false;
  showError(view.openError);
  const opened = await worker.run('open', files);
  if (reading !== worker) return;
  reading = undefined;
  view.reading.hidden = true;
  if ('error' in opened) {
    showError(view.openError, opened.error);
    return worker.stop();
  }
  shown?.worker.stop();
  shown = { ...opened, worker };
  showRaster();
  await save();
}

view.sample.onclick = () => open();
view.pick.onclick = () => view.files.click();
view.files.onchange = () => {
  if (view.files.files?.length) open([...view.files.files]);
  // So that the same file can be chosen again.
  view.files.value = '';
};
view.choices.onchange = save;
for (const type of /** @type {const} */ (['dragover', 'dragleave', 'drop'])) {
  document.addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle('dragging', type === 'dragover');
    if (type === 'drop' && event.dataTransfer?.files.length) open([...event.dataTransfer.files]);
  });
}
