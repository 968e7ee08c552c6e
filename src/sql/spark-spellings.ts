import { isKeyword, nameOf, quoteName, splitAt, type Term, unquote } from './tokens.js';

const SUFFIX_TYPES: Record<string, string> = { d: 'DOUBLE', f: 'FLOAT', l: 'BIGINT', s: 'SMALLINT', y: 'TINYINT' };

function respellToken({ kind, text }: Term): string {
  if (kind === 'name' && text.startsWith('`')) return quoteName(unquote(text));
  const suffixed = kind === 'number' && /^(.*?)(bd|[dflsy])$/i.exec(text);
  if (!suffixed) return text;
  const type = SUFFIX_TYPES[suffixed[2].toLowerCase()];
  return type ? `CAST(${suffixed[1]} AS ${type})` : suffixed[1];
}

/** Spark's `array`, `map`, `named_struct` and `struct` as DuckDB's literals; undefined for any other call. */
function respellCall(name: string, inside: readonly Term[]): string | undefined {
  const args = splitAt(inside, ',');
  const pairs = (): string[] =>
    args.flatMap((key, index) => (index % 2 ? [] : [`${fromSpark(key)}: ${fromSpark(args[index + 1] ?? [])}`]));
  const keysAreText = args.every((key, index) => index % 2 || (key.length === 1 && key[0].kind === 'string'));
  if (name === 'array' && !isKeyword(inside[0], 'select', 'from', 'with', 'values')) return `[${fromSpark(inside)}]`;
  if (name === 'map' && keysAreText) return `MAP {${pairs().join(',')}}`;
  if (name === 'named_struct' && keysAreText) return `{${pairs().join(',')}}`;
  if (name !== 'struct') return undefined;
  // DuckDB's own STRUCT(name TYPE, …) is a type, and has neither `AS` nor a lone column.
  const isField = (arg: Term[]): boolean =>
    isKeyword(arg.at(-2), 'as') || arg.every((term, index) => (index % 2 ? term.text === '.' : nameOf(term)));
  if (!args.every(isField)) return undefined;
  const expressionOf = (arg: Term[]): Term[] => (isKeyword(arg.at(-2), 'as') ? arg.slice(0, -2) : arg);
  return `{${args.map((arg) => `${fromSpark(arg.slice(-1))}: ${fromSpark(expressionOf(arg))}`).join(',')}}`;
}

/** SQL with Spark's spellings turned into DuckDB's. Strings, comments and DuckDB's own syntax stay as they are. */
export function fromSpark(terms: readonly Term[]): string {
  let text = '';
  for (let index = 0; index < terms.length; index++) {
    const [term, next] = [terms[index], terms[index + 1]];
    const isCall = term.kind === 'word' && next?.text === '(' && next.closing && terms[index - 1]?.text !== '.';
    const call = isCall ? respellCall(nameOf(term), next.inside ?? []) : undefined;
    if (call !== undefined) index++;
    text += term.before + (call ?? respellToken(term) + fromSpark(term.inside ?? []) + (term.closing ?? ''));
  }
  return text;
}
