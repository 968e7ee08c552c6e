/** libjpeg-turbo, inlined by the build, as base64. */
export const wasm: string;
