import { contextOf, refusals } from './context.ts';
import { describe, GLOBALS } from './globals.ts';
import { decode, encode } from './json.ts';
import { natives } from './natives.ts';
import { abandon, missedFailure, origins } from './requests.ts';

export { reject, resolve } from './requests.ts';

type Exports = Readonly<Record<string, unknown>>;

interface Input {
  /** Without one, the result is the names of the functions that the module exports. */
  readonly name?: string;
  readonly args: unknown;
  readonly facts: object;
}

let returned: string | undefined;

Object.assign(globalThis, GLOBALS);

/** A module that awaits at its top level comes as a promise. */
export function start(loaded: Exports | Promise<Exports>, input: string): void {
  run(loaded, decode(input) as Input).catch(abort);
}

async function run(loaded: Exports | Promise<Exports>, { name, args, facts }: Input): Promise<void> {
  const exports = loaded instanceof Promise ? await loaded : loaded;
  const result =
    name === undefined
      ? Object.keys(exports).filter((key) => typeof exports[key] === 'function')
      : await (exports[name] as (context: object, args: unknown) => unknown)(contextOf(facts), args);
  returned = encode(result);
  abandon();
}

/** The thread calls it when nothing is left to run or to answer, so work that nobody awaited is done too. */
export function finish(): void {
  if (returned === undefined) return;
  const missed = missedFailure();
  if (missed) abort(missed);
  else natives.end('returned', returned);
}

export function abort(thrown: unknown): void {
  const error = thrown instanceof Error ? thrown : undefined;
  const description = {
    message: describe(thrown).slice(0, 10_000),
    stack: error?.stack,
    request: error && origins.get(error),
    refusal: error && refusals.get(error),
  };
  natives.end('threw', JSON.stringify(description));
}
