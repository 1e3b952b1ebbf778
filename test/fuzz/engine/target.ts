import { Problem } from '#problem';
import type { Random } from './random.ts';

export type Verdict = 'accepted' | 'refused';

/** Every input is bytes, so one mutator and one shrinker serve all targets. */
export interface Target {
  /** An input that is mostly right. The engine then spoils some. */
  generate(random: Random): string | Buffer | Promise<string | Buffer>;
  /** Runs in the worker before its first case, outside the caps. */
  prepare?(): Promise<void>;
  /** It refuses by its verdict, or by throwing a Problem that blames the sender. To throw anything else is a fault. */
  run(input: Buffer): Verdict | Promise<Verdict>;
}

export function isRefusal(error: unknown): error is Problem {
  return error instanceof Problem && error.status < 500;
}

/** For what must work once an input has been accepted, where even a refusal is a fault. */
export async function surely<Result>(what: string, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw isRefusal(error) ? new Error(`${what} was refused: ${error.message}`) : error;
  }
}

/** An input's first line, and the bytes after it. */
export function headAndRest(input: Buffer): [head: string, rest: Buffer] {
  const end = input.indexOf('\n');
  return end < 0 ? [input.toString(), Buffer.alloc(0)] : [input.toString('utf8', 0, end), input.subarray(end + 1)];
}
