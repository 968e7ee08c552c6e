import { errorInText } from './source.js';

/** A piece of Spark SQL. */
export interface Token {
  /** A `word` is a keyword or a plain name, and a `name` is one in backticks. */
  kind: 'word' | 'name' | 'string' | 'number' | 'symbol' | 'end';
  /** The text, with quotes and escapes resolved. A number keeps its suffix. */
  value: string;
  /** Offsets in the text. */
  start: number;
  end: number;
}

const BLANK = /\s+|--.*|\/\*[\s\S]*?\*\//y;
const PLAIN_TOKENS = [
  ['number', /(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?(?:bd|[dflsy])?(?![\p{L}\p{N}_])/iuy],
  ['word', /[\p{L}\p{N}_][\p{L}\p{M}\p{N}_]*/uy],
  ['symbol', /<=>|<>|[<>=!]=|\|\||[^'"`]/uy],
] as const;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', b: '\b', 0: '\0', '%': '\\%', _: '\\_' };

function matchAt(pattern: RegExp, text: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.[0];
}

function quotedToken(text: string, start: number): Token {
  const quote = text[start];
  let value = '';
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === quote) {
      if (text[++at] !== quote) return { kind: quote === '`' ? 'name' : 'string', value, start, end: at };
      value += quote;
    } else if (text[at] !== '\\' || quote === '`') {
      value += text[at];
    } else {
      const unicode = matchAt(/u[0-9a-fA-F]{4}/y, text, ++at);
      value += unicode ? String.fromCharCode(Number.parseInt(unicode.slice(1), 16)) : (ESCAPES[text[at]] ?? text[at]);
      if (unicode) at += 4;
    }
  }
  throw errorInText(text, start, `This ${quote} is never closed.`);
}

function tokenAt(text: string, start: number): Token {
  if (text.startsWith('/*', start)) throw errorInText(text, start, 'This comment is never closed.');
  for (const [kind, pattern] of PLAIN_TOKENS) {
    const value = matchAt(pattern, text, start);
    if (value) return { kind, value, start, end: start + value.length };
  }
  return quotedToken(text, start);
}

/** Cuts text into tokens, without blanks and comments. The last one is of kind `end`. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  for (let offset = 0; offset < text.length; ) {
    const blank = matchAt(BLANK, text, offset);
    if (!blank) tokens.push(tokenAt(text, offset));
    offset = blank ? offset + blank.length : tokens[tokens.length - 1].end;
  }
  return [...tokens, { kind: 'end', value: '', start: text.length, end: text.length }];
}
