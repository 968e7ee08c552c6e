/** Esri's LERC library, inlined by the build, as base64. */
export const wasm: string;

/** The minified name of each export, and of the import `resizeHeap`. */
export const names: Readonly<Record<string, string>>;
