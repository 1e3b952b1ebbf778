import { expand, words, type Grammar } from '../engine/grammar.ts';
import type { Random } from '../engine/random.ts';
import { AWKWARD_NUMBERS, AWKWARD_TEXTS } from './awkward.ts';

/** Values as text, as a URL or a cell has them, and JSON of any kind. */
export const VALUES: Grammar = {
  awkward: AWKWARD_TEXTS,
  edge: AWKWARD_NUMBERS,
  word: ['tea', 'rice', 'a', 'Ab', 'é', 'a b', '#{awkward}'],
  whole: [...words`1 2 3 4 7 0 -5 120`, '#{edge}'],
  fraction: ['1.5', '-0.25', '12.50', '3', '1e3', '#{whole}.25', '#{edge}'],
  truth: ['true', 'false'],
  date: [...words`2026-03-01 2024-02-29 1970-01-01 0001-01-01 9999-12-31 2026-10-25`, '#{oddDate}'],
  oddDate: words`0000-01-01 2026-02-30 10000-01-01 1582-10-10 2026-13-01`,
  clock: [...words`10:00:00 00:00:00 02:30:00 23:59:59.999999 12:00:00.5`, '#{oddClock}'],
  oddClock: words`24:00:00 23:59:60 23:59:59.9999999 10:00`,
  offset: words`Z Z Z +02:00 -15:59 +23:59 -00:00`,
  instant: ['#{date}T#{clock}#{offset}'],
  zonedClock: ['#{clock}#{offset}'],
  uuid: words`0b0f5a5e-7c1d-4e0a-9c57-3d1c2f6b8a10 00000000-0000-0000-0000-000000000000 0B0F5A5E-7C1D-4E0A-9C57-3D1C2F6B8A10`,
  inet: words`192.0.2.1 192.0.2.0/24 2001:db8::1 ::ffff:192.0.2.1/120 192.0.2.1/33 fe80::1%1 0/0 ::`,
  xml: ['text', '<a/>', '<a b="&lt;">#{xml*}</a>', '<n:a xmlns:n="u">#{word}</n:a>', '<!-- #{word} -->', '#{oddXml}'],
  oddXml: ['<![CDATA[#{word}]]>', '<?p #{word}?>', '&##{whole};', '<?xml version="1.0"?>#{xml}', '<a xml:space="x"/>'],
  bits: words`0 101 11111111 111111111`,
  base64: words`AA== dGVh /+8= _-8 A`,
  size: words`SMALL LARGE LARGE small`,
  string: (random) => JSON.stringify(expand(VALUES, '#{word}', random)),
  json: [
    '1',
    '#{fraction}',
    '#{string}',
    '#{truth}',
    'null',
    '[#{json*,}]',
    '{#{pair*,}}',
    String.raw`"\ud83d\ude00\n"`,
  ],
  pair: ['#{string}:#{json}'],
  point: ['{"x":#{whole}}', '{"x":1,"label":#{string}}', '{"x":1,#{pair}}'],
  strings: ['[#{string*,}]'],
  wholes: ['[#{whole*,}]'],
  sizes: ['[]', '["#{size}","#{size}"]'],
  dates: ['[]', '["#{date}"]'],
};

/** The rule of `VALUES` for each field of the sample's Item. */
export const FIELD_RULES: Readonly<Record<string, string>> = {
  text: 'word',
  code: 'word',
  char: 'word',
  note: 'word',
  uuid: 'uuid',
  inet: 'inet',
  xml: 'xml',
  bits: 'bits',
  flag: 'truth',
  int: 'whole',
  small: 'whole',
  oid: 'whole',
  big: 'whole',
  parentId: 'whole',
  float: 'fraction',
  real: 'fraction',
  exact: 'fraction',
  price: 'fraction',
  money: 'fraction',
  at: 'instant',
  stamp: 'instant',
  day: 'date',
  time: 'clock',
  zoned: 'zonedClock',
  json: 'json',
  plain: 'json',
  bytes: 'base64',
  size: 'size',
  point: 'point',
  texts: 'strings',
  ints: 'wholes',
  sizes: 'sizes',
  days: 'dates',
};
export const FIELDS = Object.keys(FIELD_RULES);

const BARE_IN_JSON = new Set(words`truth whole fraction json point strings wholes sizes dates`);

export function textOf(field: string, random: Random): string {
  return expand(VALUES, `#{${FIELD_RULES[field] ?? 'word'}}`, random);
}

export function jsonOf(field: string, random: Random): string {
  if (random.oneIn(20)) return expand(VALUES, '#{json}', random);
  const text = textOf(field, random);
  return BARE_IN_JSON.has(FIELD_RULES[field] ?? '') ? text : JSON.stringify(text);
}

function member(random: Random): string {
  const field = random.pick(FIELDS);
  return `"${field}":${jsonOf(field, random)}`;
}

/** The bodies of writes to Item. */
export const BODIES: Grammar = {
  ...VALUES,
  own: member,
  record: ['{#{own+,}}', '{#{own+,}}', '{#{own},#{nested}}'],
  nested: [
    '"parts":[{"text":#{string}}]',
    '"tags":[{"text":#{string}},{}]',
    '"parent":#{record}',
    '"children":[#{record*,}]',
  ],
  records: ['#{record}', '[#{record+,}]'],
  patch: ['{#{own+,}}', '{"#{numeric}":{"#{arithmetic}":#{fraction}}}'],
  numeric: words`int small oid big float real exact price money`,
  arithmetic: words`increment decrement multiply divide`,
};
