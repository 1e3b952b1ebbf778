import { Refusal } from '../faults.ts';
import { textRefusal } from '../json/storable.ts';
import { XML_DEPTH } from '../limits.ts';
import { textual } from './string.ts';
import type { ValueType } from './value-type.ts';

// PostgreSQL would refuse bad XML too, but without saying which field held it.

const SPACE = String.raw`[ \t\r\n]`;
const LETTER = String.raw`A-Za-z_\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u02FF\u0370-\u037D\u037F-\u1FFF\u3001-\uD7FF`;
const PART = String.raw`[${LETTER}][${LETTER}\d.\-]{0,999}`;
const NAME = `${PART}(?::${PART})?`;
const pseudoAttribute = (name: string, value: string): string => `${SPACE}+${name}=(?:"${value}"|'${value}')`;

const DECLARATION = new RegExp(
  String.raw`^<\?xml${pseudoAttribute('version', String.raw`1\.0`)}(?:${pseudoAttribute('encoding', '(?:UTF|utf)-8')})?` +
    String.raw`(?:${pseudoAttribute('standalone', '(?:yes|no)')})?${SPACE}*\?>`,
);
const INERT = new RegExp(
  String.raw`<!--(?=([^]*?--))\1>|<!\[CDATA\[[^]*?\]\]>|<\?(?![Xx][Mm][Ll])${PART}(?:${SPACE}[^]*?)?\?>`,
  'y',
);
const TEXT = /[^<]+/y;
const OPENING = new RegExp(`<(${NAME})`, 'y');
const ATTRIBUTE = new RegExp(`${SPACE}+(${NAME})${SPACE}*=${SPACE}*("[^<"]*"|'[^<']*')`, 'y');
const OPENING_END = new RegExp(`${SPACE}*(/?)>`, 'y');
const CLOSING = new RegExp(`</(${NAME})${SPACE}*>`, 'y');
const REFERENCE = /&(?:(?:lt|gt|amp|quot|apos|#(\d{1,7}|x[\da-fA-F]{1,6}));)?/g;
const FORBIDDEN = /[^\t\n\r -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;

const NOT_XML = new Refusal(
  'invalid_value',
  `Expected well-formed XML with no DOCTYPE and at most ${XML_DEPTH.max} levels of nesting.`,
);

function referencesResolve(text: string): boolean {
  for (const [reference, number] of text.matchAll(REFERENCE)) {
    const code = number === undefined ? 0x20 : Number(`0${number}`);
    if (reference === '&' || code > 0x10ffff || FORBIDDEN.test(String.fromCodePoint(code))) return false;
  }
  return true;
}

function isWellFormed(xml: string): boolean {
  const open: (string | undefined)[] = [];
  let at = DECLARATION.exec(xml)?.[0].length ?? 0;
  const take = (token: RegExp): RegExpExecArray | null => {
    token.lastIndex = at;
    const match = token.exec(xml);
    if (match) at = token.lastIndex;
    return match;
  };
  const takeOpeningTag = (): boolean => {
    const name = take(OPENING)?.[1];
    const seen = new Set<string | undefined>();
    for (let attribute = take(ATTRIBUTE); attribute; attribute = take(ATTRIBUTE)) {
      if (seen.has(attribute[1]) || !referencesResolve(attribute[2] ?? '')) return false;
      seen.add(attribute[1]);
    }
    const slash = take(OPENING_END)?.[1];
    if (slash === '') open.push(name);
    return name !== undefined && slash !== undefined && open.length <= XML_DEPTH.max;
  };

  while (at < xml.length) {
    const text = take(TEXT)?.[0];
    if (text !== undefined) {
      if (text.includes(']]>') || !referencesResolve(text)) return false;
    } else if (!take(INERT)) {
      const closing = take(CLOSING);
      if (closing ? closing[1] !== open.pop() : !takeOpeningTag()) return false;
    }
  }
  return open.length === 0;
}

export const xmlType: ValueType = {
  ...textual((text) => textRefusal(text) ?? (!FORBIDDEN.test(text) && isWellFormed(text) ? text : NOT_XML), {
    contentMediaType: 'application/xml',
  }),
  // The type's own output would drop the XML declaration.
  output: { cast: 'text' },
};
