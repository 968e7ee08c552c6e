import { RasterwrightError } from '../../src/errors.js';
import { blockTooLarge, compile, MAX_KEPT_BYTES } from '../kernels/kernel.js';
import { corruptBlock } from './damage.js';

/** One use of a C library. What it allocates is freed afterwards. */
export interface Session {
  call(name: string, ...parameters: number[]): number;
  /** Gives the address of new memory. */
  allocate(size: number): number;
  /** A view of the library's memory, valid until the next `call` or `allocate`. */
  bytesAt(address: number, size: number): Uint8Array;
}

/** The system calls that a decoder makes when all is well. Any other means that it has given up. */
const HARMLESS_IMPORTS = ['setjmp', 'environ_sizes_get', 'environ_get'];

function instantiate(module: WebAssembly.Module): WebAssembly.Exports {
  const imports: Record<string, WebAssembly.ModuleImports> = {};
  for (const { module: scope, name } of WebAssembly.Module.imports(module)) {
    const stub = (): number => {
      if (HARMLESS_IMPORTS.includes(name)) return 0;
      throw new Error(`The decoder called ${name}.`);
    };
    imports[scope] = { ...imports[scope], [name]: stub };
  }
  return new WebAssembly.Instance(module, imports).exports;
}

/** Wraps a decoder built for WASI. After a failure it gets a new memory, so one bad block cannot spoil the next. */
export function defineLibrary(codec: string, base64: string): <T>(use: (session: Session) => T) => T {
  const module = compile(base64);
  let kept: WebAssembly.Exports | undefined;
  return (use) => {
    const exports = kept ?? instantiate(module);
    kept = undefined;
    const memory = exports.memory as WebAssembly.Memory;
    const call: Session['call'] = (name, ...parameters) => (exports[name] as CallableFunction)(...parameters);
    const addresses: number[] = [];
    const allocate = (size: number): number => {
      const address = size < 2 ** 31 ? call('malloc', size) >>> 0 : 0;
      if (address === 0) throw blockTooLarge(size);
      addresses.push(address);
      return address;
    };
    try {
      const result = use({ call, allocate, bytesAt: (at, size) => new Uint8Array(memory.buffer, at >>> 0, size) });
      for (const address of addresses) call('free', address);
      if (memory.buffer.byteLength <= MAX_KEPT_BYTES) kept = exports;
      return result;
    } catch (error) {
      throw error instanceof RasterwrightError ? error : corruptBlock(codec);
    }
  };
}
