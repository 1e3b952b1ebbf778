import { AWKWARD_NUMBERS, AWKWARD_TEXTS } from '../grammars/awkward.ts';
import type { Random } from './random.ts';

/** Long enough that work which grows with the square of an input passes the cap on time. */
const LONGEST = 256 * 1024;

const TOKEN = /\w+|\s+|[^]/g;

/** Texts are bytes read as Latin-1. `other` is another input of the same target. */
type Mutation = (text: string, random: Random, other: string) => string;

const inBytes = (text: string): string => Buffer.from(text).toString('latin1');

/** Replaces a run of up to `most` tokens. */
function edit(most: number, change: (run: string, random: Random, other: string) => string): Mutation {
  return (text, random, other) => {
    const tokens = text.match(TOKEN) ?? [];
    const run = tokens.splice(random.below(tokens.length), random.size(most), '\u0100').join('');
    return tokens.join('').replace('\u0100', () => change(run, random, other));
  };
}

function runOf(text: string, random: Random): string {
  const tokens = text.match(TOKEN) ?? [];
  return tokens.splice(random.below(tokens.length), random.size(20)).join('');
}

const MUTATIONS: readonly Mutation[] = [
  edit(20, () => ''),
  edit(40, (run) => run + run),
  edit(8, (run, random) => run.repeat(random.size(LONGEST / (run.length || 1)))),
  edit(10, (_, random, other) => runOf(other, random)),
  edit(1, (run, random, other) => runOf(other, random) + run),
  edit(1, (_, random) => inBytes(random.pick(AWKWARD_TEXTS))),
  edit(1, (run, random) => run + inBytes(random.pick(AWKWARD_TEXTS))),
  edit(10, (run, random) => {
    const [open = '', close = ''] = random.pick(['( )', '[ ]', '{"a": }', '<a> </a>', '!( )', '" "']).split(' ');
    const depth = random.size(20_000);
    return open.repeat(depth) + run + close.repeat(depth);
  }),
  (text, random) => {
    const numbers = [...text.matchAll(/\d+/g)];
    const { index = 0, 0: digits = '' } = numbers[random.below(numbers.length)] ?? {};
    return text.slice(0, index) + random.pick(AWKWARD_NUMBERS) + text.slice(index + digits.length);
  },
  (text, random) => {
    const at = random.below(text.length);
    const byte = random.pick([0, 0x7f, 0x80, 0xff, random.below(256), text.charCodeAt(at) ^ (1 << random.below(8))]);
    return text.slice(0, at) + String.fromCharCode(byte) + text.slice(at + 1);
  },
  (text, random) => text.slice(0, random.below(text.length)),
];

export function mutate(input: Buffer, other: Buffer, random: Random): Buffer {
  let text = input.toString('latin1');
  for (let left = random.size(3) - random.below(2) || 1; left > 0; left--) {
    text = random
      .pick(MUTATIONS)(text, random, other.toString('latin1'))
      .slice(0, 2 * LONGEST);
  }
  return Buffer.from(text, 'latin1');
}
