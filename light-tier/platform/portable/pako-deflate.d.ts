declare module 'pako/lib/deflate.js' {
  const pako: { deflate(raw: Uint8Array, options: { level: number }): Uint8Array };
  export default pako;
}
