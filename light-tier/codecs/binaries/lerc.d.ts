// The lerc package ships no types.
declare module 'lerc' {
  interface Decoded {
    /** One array a blob, holding each of its dimensions in turn. */
    pixels: (
      | Uint8Array
      | Int8Array
      | Uint16Array
      | Int16Array
      | Uint32Array
      | Int32Array
      | Float32Array
      | Float64Array
    )[];
    /** 1 for a valid pixel and 0 for others; absent where all are valid. */
    mask?: Uint8Array | null;
  }
  const lerc: { decode(bytes: ArrayBuffer): Decoded };
  export default lerc;
}
