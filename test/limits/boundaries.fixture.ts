import { resolve } from 'node:path';
import { jest } from '@jest/globals';
import { Problem, type Limit } from '#problem';

/**
 * The name of a limit, something that is `amount` large, and what its refusal says if that is not the name. The attempt
 * refuses by throwing, by giving a response that is an error, or by giving the text of the refusal.
 */
export type Boundary = readonly [name: string, attempt: (amount: number) => unknown, refusal?: string];

export function limitsIn(exported: object): Limit[] {
  return Object.values(exported).flatMap((value) => {
    if (typeof value !== 'object' || value === null) return [];
    return 'name' in value && 'max' in value && 'unit' in value ? [value] : limitsIn(value);
  });
}

/** Tries each limit of the modules at its figure, and at one more. */
export function boundaries(modules: readonly object[], rows: readonly Boundary[]): void {
  const limits = modules.flatMap(limitsIn);
  test.each(rows.map(([name, attempt, refusal = name]) => [name, attempt, refusal] as const))(
    '%s holds to the unit',
    async (name, attempt, refusal) => {
      const { max } = limits.find((limit) => limit.name === name)!;
      expect(await refusalOf(() => attempt(max))).toBe('');
      expect(await refusalOf(() => attempt(max + 1))).toContain(refusal);
    },
  );
}

/** The same for a limit whose own figure takes seconds to reach, and is tried in `slow/`. It is lowered to `max` meanwhile. */
export function loweredBoundary(limit: Limit, max: number, attempt: (amount: number) => unknown): void {
  test(`${limit.name} holds to the unit when it is ${max}`, async () => {
    const lowered = jest.replaceProperty(limit, 'max', max);
    try {
      expect(await refusalOf(() => attempt(max))).toBe('');
      expect(await refusalOf(() => attempt(max + 1))).toContain(limit.name);
    } finally {
      lowered.restore();
    }
  });
}

async function refusalOf(attempt: () => unknown): Promise<string> {
  try {
    const result = await attempt();
    if (result?.status >= 500) throw new Error(result.text);
    return (result?.status >= 400 ? result.text : typeof result === 'string' ? result : '').slice(0, 2000);
  } catch (error) {
    if (error instanceof Problem) return error.message;
    throw error;
  }
}

export const times = <Item>(count: number, item: (at: number) => Item) =>
  Array.from({ length: count }, (_, at) => item(at));
export const joined = (count: number, item: (at: number) => string, separator = '\n') =>
  times(count, item).join(separator);
export const text = (length: number) => 'x'.repeat(length);

export const MIB = 2 ** 20;
const mebibyte = Buffer.alloc(MIB, ' ');

/** This many spaces, all from one buffer. */
export const spaces = (bytes: number) => [
  ...times(Math.floor(bytes / MIB), () => mebibyte),
  mebibyte.subarray(0, bytes % MIB),
];

/** For a limit on how many there are: `seed` makes all but the last, once, and each attempt makes one more. */
export function nth(seed: (count: number) => unknown, create: (n: number) => unknown) {
  let seeded: unknown;
  return async (n: number) => {
    await (seeded ??= seed(n - 1));
    return create(n);
  };
}

export const never = () => new Promise<never>(() => undefined);

/** A module of the build, for code that finds its threads' or its guest's JavaScript beside itself. */
export const built = (path: string) => import(resolve('dist', path));

/** The variables that have no default. */
export const REQUIRED_VARIABLES = {
  DATABASE_URL: 'postgres://127.0.0.1/unused',
  TERRACE_SECRET: 's'.repeat(32),
  TERRACE_OPERATOR_TOKEN: 'o'.repeat(32),
};
