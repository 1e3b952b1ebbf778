import { z } from 'zod';
import type { Host } from '#host';
import { andMore, enforce, Problem, type ProblemItem } from '#problem';
import type { Routine, Schema } from '#schema';
import { Code, codeOf } from './code.ts';
import { crashOf } from './failure.ts';
import { FUNCTIONS_SIZE, PROCEDURE_CPU } from './limits.ts';
import { poolOf } from './sandbox/pool.ts';
import type { Ending } from './sandbox/protocol.ts';
import type { Thread } from './sandbox/thread.ts';

const MAX_WARNINGS = 20;

export interface FunctionWarning {
  readonly code: 'undeclared_export';
  readonly message: string;
}

export type Lend = <Result>(work: (thread: Thread) => Promise<Result>) => Promise<Result>;

export function routinesOf({ procedures, jobs }: Schema): Routine[] {
  return [...procedures.values(), ...jobs.values()];
}

/**
 * Compiles the schema's functions and loads them, as each call will. It throws a 422 whose errors have the `field`
 * that their line is in: `functions`, or `source` for a declaration without a body. `share` is whose turn it takes.
 */
export async function checkFunctions(host: Host, schema: Schema, share: string): Promise<FunctionWarning[]> {
  const spare = await undeclaredExports(schema, (work) => poolOf(host).lend(share, work));
  return spare.map(warnOfExport);
}

/** The check itself, on whatever thread `lend` has. */
export async function undeclaredExports(schema: Schema, lend: Lend): Promise<string[]> {
  const { functions } = schema;
  if (functions !== undefined) enforce(FUNCTIONS_SIZE, Buffer.byteLength(functions));
  const exported = functions === undefined ? [] : await lend((thread) => exportsOf(schema, thread));
  const advice = functions === undefined ? 'Deploy its body as "functions".' : 'Export a function of that name.';
  const missing = routinesOf(schema)
    .filter(({ name }) => !exported.includes(name))
    .map(({ name, line, column }) => {
      return { field: 'source', code: 'not_exported', message: `${name} has no body. ${advice}`, line, column };
    });
  if (missing.length > 0) throw invalidFunctions(missing);
  return exported.filter((name) => !schema.procedures.has(name) && !schema.jobs.has(name)).slice(0, MAX_WARNINGS);
}

export function warnOfExport(name: string): FunctionWarning {
  return {
    code: 'undeclared_export',
    message: `The functions export ${JSON.stringify(name.slice(0, 200))}, but the schema declares no such procedure or job.`,
  };
}

async function exportsOf(schema: Schema, thread: Thread): Promise<string[]> {
  const code = await codeOf(schema, thread);
  if (!(code instanceof Code)) throw refusal(code, undefined);
  if (code.imports.length > 0) throw invalidFunctions(code.imports.map((fault) => ({ field: 'functions', ...fault })));
  const cpu = PROCEDURE_CPU;
  const ending = await thread.run({ kind: 'run', code: code.text, input: '{}', cpu }, { cpu });
  if (ending.kind !== 'returned') throw refusal(ending, code);
  try {
    return z.array(z.string()).parse(JSON.parse(ending.json));
  } catch {
    // The module has tampered with what the guest lists its exports with.
    return [];
  }
}

function refusal(ending: Ending, code: Code | undefined): Problem {
  const { message, frames } = crashOf(ending, code);
  const { line = 1, column = 1 } = frames[0] ?? {};
  const kind = ending.kind === 'refused' || message.startsWith('SyntaxError') ? 'syntax' : 'load_failed';
  return invalidFunctions([{ field: 'functions', code: kind, message, line, column }]);
}

function invalidFunctions(errors: readonly ProblemItem[]): Problem {
  const [first] = errors;
  const where = `line ${first?.line}, column ${first?.column} of the ${first?.field === 'source' ? 'schema' : 'functions'}`;
  return new Problem('invalid_functions', `At ${where}: ${first?.message}${andMore(errors)}`, { errors });
}
