import { blockTooLarge, compile, MAX_KEPT_BYTES } from '../kernels/kernel.js';
import { names, wasm } from '../kernels/zstd.js';

/** Zstandard reports a fault as a negative size. */
export const OUTPUT_TOO_SMALL = -70;
const OUT_OF_MEMORY = -64;

const PAGE_BYTES = 65_536;
const MAX_HEAP_BYTES = 2 ** 31 - 1;

/** The allocator writes at both ends of freed memory, where the output must not be. */
const GUARD_BYTES = 64;

type Call = (name: string, ...parameters: number[]) => number;

interface Library {
  call: Call;
  memory: WebAssembly.Memory;
  compressor: number;
  decompressor: number;
}

let module: WebAssembly.Module | undefined;
let kept: Library | undefined;

function instantiate(): Library {
  module ??= compile(wasm);
  const resizeHeap = (bytes: number): boolean => {
    try {
      memory.grow(Math.ceil(((bytes >>> 0) - memory.buffer.byteLength) / PAGE_BYTES));
      return true;
    } catch {
      return false;
    }
  };
  const abort = (): never => {
    throw new Error('Zstandard aborted.');
  };
  const imports: Record<string, WebAssembly.ModuleImports> = {};
  for (const { module: scope, name } of WebAssembly.Module.imports(module)) {
    imports[scope] = { ...imports[scope], [name]: name === names.resizeHeap ? resizeHeap : abort };
  }
  const { exports } = new WebAssembly.Instance(module, imports);
  const memory = exports[names.memory] as WebAssembly.Memory;
  const call: Call = (name, ...parameters) => (exports[names[name]] as CallableFunction)(...parameters);
  call('__wasm_call_ctors');
  return { call, memory, compressor: call('ZSTD_createCCtx'), decompressor: call('ZSTD_createDCtx') };
}

/** Runs `convert` on a copy of `input`. Gives its output, valid until the next call, or its fault. */
function run(
  input: Uint8Array,
  capacity: number,
  convert: (library: Library, to: number, from: number) => number,
): Uint8Array | number {
  const needed = input.length + capacity + 2 * GUARD_BYTES;
  const library = kept ?? instantiate();
  const from = needed <= MAX_HEAP_BYTES ? library.call('malloc', needed) : 0;
  if (from === 0) throw blockTooLarge(needed);
  const to = from + input.length + GUARD_BYTES;
  new Uint8Array(library.memory.buffer).set(input, from);
  const size = convert(library, to, from);
  library.call('free', from);
  kept = library.memory.buffer.byteLength > MAX_KEPT_BYTES ? undefined : library;
  if (size === OUT_OF_MEMORY) throw blockTooLarge(needed);
  return size < 0 ? size : new Uint8Array(library.memory.buffer, to, size);
}

/** One frame, valid until the next call. */
export function compress(raw: Uint8Array, level: number): Uint8Array {
  const capacity = raw.length + Math.ceil(raw.length / 256) + 64;
  const frame = run(raw, capacity, ({ call, compressor }, to, from) =>
    call('ZSTD_compress_usingDict', compressor, to, capacity, from, raw.length, 0, 0, level),
  );
  if (typeof frame === 'number') throw new Error(`Zstandard failed with code ${-frame}.`);
  return frame;
}

/** The content of whole frames, valid until the next call, or the fault. */
export function decompress(frames: Uint8Array, capacity: number): Uint8Array | number {
  return run(frames, capacity, ({ call, decompressor }, to, from) =>
    call('ZSTD_decompress_usingDict', decompressor, to, capacity, from, frames.length, 0, 0),
  );
}
