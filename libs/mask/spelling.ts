import { RE2JS } from 're2js';

/** A text that is yet to be written: for each of its characters, those that it may be. */
export type Spelling = readonly (readonly string[])[];

/** No spelling is made longer than this. */
const LONGEST = 2000;
/** In order of preference. Letters of one case only, so that values stay distinct where case is ignored. */
const ALPHABETS = [
  'abcdefghijklmnopqrstuvwxyz0123456789',
  'ABCDEFGHIJKLMNOPQRSTUVWXYZ',
  '-_.+@#$%&*/:;=?!()[]{}<>,^|~\'"`\\ ',
].map((characters) => Array.from(characters));

const ATOM = /\[\^?\]?(?:\[:\w+:\]|\\.|[^\]])*\]|\\[pPx]\{[^}]*\}|\\[pP].|\\x..|\\.|./suy;
const GROUP = /\((?:\?(?:P?<\w+>|[a-zU-]*:))?/y;
const SILENT = /[$^]|\\[AbBz]|\(\?[a-zU-]+\)/y;
const REPEAT = /(?:([*+?])|\{(\d+)(,(\d*))?\})\??/y;

export function literal(text: string): Spelling {
  return Array.from(text, (character) => [character]);
}

export function anyOf(characters: string, length: number): Spelling {
  const alphabet = Array.from(characters);
  return Array.from({ length: Math.min(Math.max(length, 0), LONGEST) }, () => alphabet);
}

/**
 * One form of the texts that match a pattern: its first alternatives, with whatever repeats doing so `stretch` times if
 * it may. This is a guess, to be tried against the pattern itself.
 */
export function spellingOf(pattern: string, stretch: number): Spelling {
  let at = 0;
  const take = (token: RegExp): RegExpExecArray | null => {
    token.lastIndex = at;
    const match = token.exec(pattern);
    if (match) at = token.lastIndex;
    return match;
  };
  const repeated = (part: Spelling): Spelling => {
    const [repeat, sign, least = sign === '+' ? '1' : '0', range, most] = take(REPEAT) ?? [];
    if (repeat === undefined) return part;
    const max = sign === '?' ? 1 : sign || most === '' ? Infinity : Number(range ? most : least);
    const times = Math.min(Math.max(stretch, Number(least)), max);
    return Array.from({ length: Math.min(times, Math.ceil(LONGEST / (part.length || 1))) }, () => part).flat();
  };
  const alternatives = (): Spelling => {
    const first: (readonly string[])[] = [];
    for (let isFirst = true; at < pattern.length && pattern[at] !== ')';) {
      if (take(/\|/y)) isFirst = false;
      else if (!take(SILENT)) {
        const isGroup = take(GROUP) !== null;
        const part = isGroup ? alternatives() : [charactersOf(take(ATOM)?.[0] ?? '')];
        if (isGroup) at++;
        const spelled = repeated(part);
        if (isFirst) first.push(...spelled.slice(0, LONGEST - first.length));
      }
    }
    return first;
  };
  return alternatives();
}

/** RE2 itself says what a class or an escape stands for. */
function charactersOf(atom: string): readonly string[] {
  if (atom !== '.' && Array.from(atom).length === 1) return [atom];
  try {
    const matcher = RE2JS.compile(atom);
    const [lower = [], upper = [], signs = []] = ALPHABETS.map((all) => all.filter((each) => matcher.matches(each)));
    const plain = lower.some((each) => each >= 'a') ? lower : [...upper, ...lower];
    const named = Array.from(atom).filter((each) => matcher.matches(each));
    return [plain, signs.slice(0, 1), [...new Set(named)]].find(({ length }) => length > 0) ?? ['?'];
  } catch {
    return ['?'];
  }
}
