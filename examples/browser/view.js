/**
 * The element of index.html that a selector finds.
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} kind
 */
function find(selector, kind) {
  const node = document.querySelector(selector);
  if (node instanceof kind) return node;
  throw new Error(`The page has no ${kind.name} at ${selector}.`);
}

export const view = {
  sample: find('#sample', HTMLButtonElement),
  pick: find('#pick', HTMLButtonElement),
  files: find('#files', HTMLInputElement),
  openError: find('#open-error', HTMLElement),
  hint: find('#hint', HTMLElement),
  picture: find('#picture', HTMLImageElement),
  reading: find('#reading', HTMLElement),
  panels: find('#panels', HTMLElement),
  name: find('#name', HTMLElement),
  facts: find('#facts', HTMLElement),
  choices: find('#choices', HTMLFormElement),
  size: find('#size', HTMLElement),
  saveError: find('#save-error', HTMLElement),
  downloads: find('#downloads', HTMLElement),
  warnings: find('#warnings', HTMLElement),
};

export const controls = {
  driver: find('[name=driver]', HTMLSelectElement),
  compression: find('[name=compression]', HTMLSelectElement),
  quality: find('[name=quality]', HTMLInputElement),
  band: find('[name=band]', HTMLSelectElement),
};
