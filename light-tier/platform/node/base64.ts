/** The bytes that well-formed base64 stands for. */
export function decodeBase64(text: string): Uint8Array<ArrayBuffer> {
  return Buffer.from(text, 'base64');
}
