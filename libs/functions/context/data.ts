import { didYouMean, Unit, type Principal, type Reader, type ResultRow, type Writer } from '#query';
import type { Model, Schema } from '#schema';
import { currentTraceparent } from '#telemetry';
import { requireRoom } from '#tiers';
import { isJsonObject, MatchBudget, memberOf, type Json, type JsonObject } from '#values';
import { READS } from './reads.ts';
import { misuse, requireWritable, serviceOf, type Invocation, type Operation, type Scope } from './scope.ts';
import { WRITES } from './writes.ts';

export const asCaller: Operation = (scope, input) => useModel(scope, scope.principal, input);
export const asService: Operation = (scope, input) => useModel(scope, serviceOf(scope.routine), input);

export function writerOf({ tenant, requestId, address, growth }: Invocation, principal: Principal): Writer {
  const traceparent = currentTraceparent();
  return { schema: tenant.schema, principal, requestId, address, traceparent, growth, matchBudget: new MatchBudget() };
}

async function useModel(scope: Scope, principal: Principal, input: JsonObject): Promise<string> {
  const { tenant, session } = scope;
  const { schema, store, cursorKey } = tenant;
  const method = memberOf(input, 'method');
  const model = modelOf(schema, memberOf(input, 'model'));
  const options = memberOf(input, 'options') ?? {};
  if (!isJsonObject(options)) throw misuse('The options are an object, such as { where: { id: 1 } }.');

  const planRead = READS.get(method);
  if (planRead) {
    const reader: Reader = { schema, namespace: store.namespace, principal, cursorKey };
    const read = planRead(reader, model, options, input);
    if (!read) return 'null';
    const [row] = await session.use((connection) => connection.query<ResultRow>(read.statement), false);
    return read.answer(row);
  }

  const planWrite = WRITES.get(method);
  if (!planWrite) throw misuse('A model has no such method.');
  requireWritable(scope, `write to ${model.name}`);
  if (!['delete', 'deleteMany', 'unlink'].some((name) => name === method)) requireRoom(tenant);
  const writer = writerOf(scope, principal);
  const write = planWrite(writer, model, options, input);
  return session.use((connection) => write(new Unit(writer, connection, store.namespace)), true);
}

/** `db.invoiceLine` is InvoiceLine, as in Prisma's client. */
function modelOf({ models }: Schema, property: Json | undefined): Model {
  const name = typeof property === 'string' ? property.slice(0, 200) : '';
  const model = models.get(name) ?? models.get(name.charAt(0).toUpperCase() + name.slice(1));
  if (model) return model;
  throw misuse(`There is no model ${JSON.stringify(name)}.${didYouMean(name, [...models.keys()])}`);
}
