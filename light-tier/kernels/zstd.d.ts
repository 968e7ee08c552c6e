/** The Zstandard library, inlined by the build, as base64. */
export const wasm: string;

/** The minified names of its exports, and of the imports `copy` and `resizeHeap`. */
export const names: Readonly<
  Record<'memory' | 'start' | 'malloc' | 'free' | 'compress' | 'decompress' | 'copy' | 'resizeHeap', string>
>;
