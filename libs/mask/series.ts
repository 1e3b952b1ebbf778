import { quoteText } from '#sql';
import type { Json } from '#values';
import type { Spelling } from './spelling.ts';

/** Made-up values, numbered from 0. Each is told twice: as the API takes it, to be checked, and as SQL, to be used. */
export interface Series {
  /** No two of them are the same. */
  readonly size: bigint;
  readonly value: (index: bigint) => Json;
  /** `index` is a bigint. */
  readonly sql: (index: string) => string;
}

/** As many as a hash can choose among. No two rows will get the same one of so many by chance. */
export const PLENTY = 2n ** 62n;

export function constant(value: Json, sql: string): Series {
  return { size: 1n, value: () => value, sql: () => sql };
}

export function choices(options: readonly (readonly [value: Json, stored: string])[]): Series {
  return {
    size: BigInt(options.length),
    value: (index) => options[Number(index)]?.[0] ?? null,
    sql: (index) => `(ARRAY[${options.map(([, stored]) => quoteText(stored)).join(', ')}])[${index} + 1]`,
  };
}

/** The index is written as digits, one for each character that can vary, from the first on. */
export function texts(spelling: Spelling): Series {
  let size = 1n;
  const places = spelling.map((alphabet) => {
    const [weight, base] = [size, size < PLENTY ? BigInt(alphabet.length) : 1n];
    size *= base;
    return { alphabet, weight, base };
  });
  const characterSql = ({ alphabet, weight, base }: (typeof places)[number], index: string): string =>
    base === 1n
      ? quoteText(alphabet[0] ?? '')
      : `substr(${quoteText(alphabet.join(''))}, (${index} / ${weight} % ${base})::integer + 1, 1)`;
  return {
    size: size < PLENTY ? size : PLENTY,
    value: (index) => places.map(({ alphabet, weight, base }) => alphabet[Number((index / weight) % base)]).join(''),
    sql: (index) =>
      `array_to_string(ARRAY[${places.map((place) => characterSql(place, index)).join(', ')}]::text[], '')`,
  };
}

/** From `first` in steps of `step`, both counted in units of the last of `scale` digits after the point. */
export function numbers(
  first: bigint,
  step: bigint,
  scale: number,
  size: bigint,
): Series & { readonly text: (index: bigint) => string } {
  const decimal = (units: bigint): string => {
    const digits = (units < 0n ? -units : units).toString().padStart(scale + 1, '0');
    const point = digits.length - scale;
    const fraction = digits.slice(point).replace(/0+$/, '');
    return `${units < 0n ? '-' : ''}${digits.slice(0, point)}${fraction && `.${fraction}`}`;
  };
  const text = (index: bigint): string => decimal(first + index * step);
  return {
    size,
    text,
    value: text,
    sql: (index) => `(${decimal(first)}::numeric + ${index} * (${decimal(step)})::numeric)`,
  };
}

const FIRST_DAY = '1950-01-01T00:00:00Z';

/** `part` is what the API shows of an instant. */
export function moments(stepSeconds: number, size: number, part: (instant: string) => string, zoned = false): Series {
  return {
    size: BigInt(size),
    value: (index) => part(new Date(Date.parse(FIRST_DAY) + Number(index) * stepSeconds * 1000).toISOString()),
    sql: (index) =>
      `('${FIRST_DAY}'::${zoned ? 'timestamptz' : 'timestamp'} + ${index} * interval '${stepSeconds} seconds')`,
  };
}
