import type { DecimalMark } from '../options.ts';

/** A written number as plain digits, under each decimal mark that it makes sense with. */
export type Readings = Readonly<Record<DecimalMark, string | undefined>>;

const LONGEST = 2100;

/** It reads the same wherever it was written, unless a comma is known to be the mark. */
const PLAIN = /^-?(?:\d+|(?![1-9]\d{0,2}\.\d{3}$)\d+\.\d+)$/;

const PATTERNS = { point: patternFor('.', ','), comma: patternFor(',', '.') };

/** Digits go in threes, or in India in twos before the last three. */
function patternFor(mark: string, other: string): RegExp {
  const grouped = String.raw`[1-9]\d{0,2}(?<gap>[${other} '])\d{3}(?:\k<gap>\d{3})*|[1-9]\d?(?:[${other}]\d\d)+[${other}]\d{3}`;
  return new RegExp(
    String.raw`^(?<whole>\d*|${grouped})(?:[${mark}](?<fraction>\d+))?(?<exponent>e[+-]?\d{1,4})?$`,
    'i',
  );
}

export function isPlainNumber(text: string): boolean {
  return PLAIN.test(text);
}

/** It takes groups of thousands, and a minus in any of its forms: before, after, or as brackets. */
export function readingsOf(written: string): Readings {
  if (written.length > LONGEST) return { point: undefined, comma: undefined };
  const text = written
    .replaceAll(/[\uFF0B-\uFF19]/g, (wide) => wide.normalize('NFKC'))
    .replaceAll(/[\u2212\u2013]/g, '-')
    .replaceAll(/[\u00A0\u2009\u202F]/g, ' ')
    .replaceAll('\u2019', "'");
  const negated = /^- ?(.*)$|^(.*)-$|^\((.*)\)$/.exec(text);
  const magnitude = negated ? (negated[1] ?? negated[2] ?? negated[3] ?? '') : text.replace(/^\+/, '');
  const under = (mark: DecimalMark): string | undefined => {
    const { whole = '', fraction = '', exponent = '' } = PATTERNS[mark].exec(magnitude)?.groups ?? {};
    if ((whole === '' && fraction === '') || (exponent && /\D/.test(whole))) return undefined;
    return `${negated ? '-' : ''}${whole.replaceAll(/\D/g, '') || '0'}${fraction && `.${fraction}`}${exponent}`;
  };
  return { point: under('point'), comma: under('comma') };
}

/** The mark that a number can only have been written with, if it shows one. */
export function markShownBy({ point, comma }: Readings): DecimalMark | undefined {
  if (point === undefined) return comma === undefined ? undefined : 'comma';
  return comma === undefined ? 'point' : undefined;
}
