const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** Resolves entities. It is apart from parsing because GDAL escapes some text twice. */
export function unescapeXml(text: string): string {
  return text.replace(/&(?:(amp|lt|gt|quot|apos)|#(x[\da-f]{1,6}|\d{1,7}));/gi, (whole, name, digits) => {
    if (name) return ENTITIES[name.toLowerCase()];
    const code = Number(`0${digits}`);
    return code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}

/** Escapes markup, and the control characters and leading space that a parser would drop. */
export function escapeXml(text: string): string {
  return text.replace(/[&<>"]|^ |[^ -\uffff]/g, (character) => {
    const name = Object.keys(ENTITIES).find((key) => ENTITIES[key] === character);
    return `&${name ?? `#${character.charCodeAt(0)}`};`;
  });
}
