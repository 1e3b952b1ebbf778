import { z } from 'zod';
import { enforce, invalidFields, Problem } from '#problem';
import { BATCH_OPERATIONS, LostRace, Parameters, RESPONSE_BYTES, type Unit, type Write, type Writer } from '#query';
import { isJsonArray, isJsonObject, memberOf, type Json } from '#values';
import { badReference, filledBody, filledPath, Results, type Lookup } from './batch-references.ts';
import { noPrecondition } from './operation-reader.ts';
import { OPERATION_ROUTES } from './operation-routes.ts';
import type { Operation, OperationRoute, Outcome } from './operation.ts';

const printable = z
  .string()
  .refine((text) => text.isWellFormed() && !text.includes('\0'), 'Must be valid Unicode, without NUL.');

const STEP = z.strictObject({
  method: z.enum(['POST', 'PUT', 'PATCH', 'DELETE']),
  path: printable,
  body: z.custom<Json>().optional(),
  ifMatch: printable.optional(),
  name: z
    .string()
    .regex(/^[A-Za-z][\w-]*$/, 'Must be a letter, followed by letters, digits, _ or -.')
    .optional(),
});
const BATCH = z.strictObject({ operations: z.array(STEP) });

type Step = z.infer<typeof STEP>;

export const BATCH_ROUTE: OperationRoute = { method: 'POST', path: '/batch', onlyDeletes, plan: planBatch };

function onlyDeletes(body: Json | undefined): boolean {
  const steps = isJsonObject(body) && memberOf(body, 'operations');
  return isJsonArray(steps) && steps.every((step) => isJsonObject(step) && memberOf(step, 'method') === 'DELETE');
}

/** Runs operations in order in one transaction. Those that use no earlier result are checked before it begins. */
function planBatch(writer: Writer, { query, body, ifMatch }: Operation): Write<Outcome> {
  new Parameters(query).finish();
  if (ifMatch !== undefined) throw noPrecondition();
  const known = new Set<string>();
  const steps = readSteps(body).map((step, index) => {
    try {
      const write = refersBack(step, known) ? undefined : planStep(writer, step, new Results().lookUp);
      if (step.name !== undefined && known.has(step.name))
        throw invalidFields([{ field: 'name', code: 'unique', message: 'An earlier operation has it.' }]);
      const names = [String(index), ...(step.name === undefined ? [] : [step.name])];
      for (const name of names) known.add(name);
      return { step, write, names };
    } catch (error) {
      throw inOperation(error, index, step);
    }
  });

  async function run(unit: Unit): Promise<Outcome> {
    const results = new Results();
    const answers: string[] = [];
    let length = 0;
    for (const [index, { step, write, names }] of steps.entries()) {
      try {
        const outcome = await (write ?? planStep(writer, step, results.lookUp)).run(unit);
        results.add(names, outcome);
        answers.push(answerOf(outcome));
        enforce(RESPONSE_BYTES, (length += outcome.body?.length ?? 0), 'Ask for fewer fields and includes.');
      } catch (error) {
        throw inOperation(error, index, step);
      }
    }
    return { status: 200, body: `{"results":[${answers.join(',')}]}` };
  }
  return { isOneStatement: false, run };
}

function readSteps(body: Json | undefined): Step[] {
  const operations = isJsonObject(body) && memberOf(body, 'operations');
  if (isJsonArray(operations))
    enforce(BATCH_OPERATIONS, operations.length, 'An array in one POST creates many records at once.');
  const parsed = BATCH.safeParse(body);
  if (parsed.success) return parsed.data.operations;
  throw invalidFields(
    parsed.error.issues.map(({ path, code, message }) => ({
      field: z.core.toDotPath(path) || undefined,
      code,
      message,
    })),
  );
}

function refersBack({ path, body = null }: Step, known: ReadonlySet<string>): boolean {
  let refers = false;
  const note: Lookup = (reference) => {
    if (!known.has(reference.split('.', 1).join())) throw badReference(reference, 'names no earlier operation');
    return (refers = true);
  };
  filledPath(path, note);
  filledBody(body, note);
  return refers;
}

function planStep(writer: Writer, { method, path, body, ifMatch }: Step, lookUp: Lookup): Write<Outcome> {
  const [, pathname = '', query = ''] = /^([^?]*)\??(.*)$/s.exec(filledPath(path, lookUp)) ?? [];
  for (const route of OPERATION_ROUTES) {
    const params = route.method === method && paramsOf(route.path, pathname);
    if (params)
      return route.plan(writer, { params, query, ifMatch, body: body === undefined ? body : filledBody(body, lookUp) });
  }
  throw new Problem('not_found', `There is no such write. A path starts with /api/ or /restore/.`);
}

function paramsOf(pattern: string, pathname: string): Record<string, string> | undefined {
  const [parts, segments] = [pattern.split('/'), pathname.split('/')];
  if (parts.length !== segments.length || parts.some((part, index) => part[0] !== ':' && part !== segments[index]))
    return undefined;
  try {
    decodeURIComponent(pathname);
  } catch {
    throw new Problem('malformed_request', 'The path is not percent-encoded UTF-8. Write a percent sign as %25.');
  }
  return Object.fromEntries(
    parts.flatMap((part, index) => (part[0] === ':' ? [[part.slice(1), segments[index] ?? '']] : [])),
  );
}

function answerOf({ status, etag, body = 'null' }: Outcome): string {
  return `{"status":${status},${etag ? `"etag":${JSON.stringify(etag)},` : ''}"body":${body}}`;
}

function inOperation(error: unknown, index: number, step: Step): unknown {
  if (error instanceof LostRace) return new LostRace(namingOperation(error.problem, index, step));
  return error instanceof Problem ? namingOperation(error, index, step) : error;
}

function namingOperation(
  { code, message, errors, retryAfterSeconds, extensions, cause }: Problem,
  index: number,
  { name }: Step,
): Problem {
  const detail = `Operation ${index}${name === undefined ? '' : ` (${name})`}: ${message}`;
  return new Problem(code, detail, {
    errors,
    retryAfterSeconds,
    cause,
    extensions: { ...extensions, operation: { index, name } },
  });
}
