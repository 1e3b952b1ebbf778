import {
  planCreate,
  planCreateRelated,
  planDelete,
  planLink,
  planPatch,
  planPatchMany,
  planReplace,
  planRestore,
  planUpsert,
  type Write,
  type Writer,
} from '#query';
import { isJsonArray } from '#values';
import type { Method } from '../routing/route.ts';
import { OperationReader } from './operation-reader.ts';
import { answering, type OperationRoute, type Outcome } from './operation.ts';
import { countOutcome, createdOutcome, NO_CONTENT, recordOutcome } from './outcomes.ts';

type Plan = (writer: Writer, request: OperationReader) => Write<Outcome>;

/** Each is served by itself, and can be an operation of a batch. */
export const OPERATION_ROUTES: readonly OperationRoute[] = [
  route('POST', '/api/:model', create),
  route('PATCH', '/api/:model', (writer, request) =>
    answering(planPatchMany(writer, request.matching(), request.body()), countOutcome),
  ),
  route('DELETE', '/api/:model', (writer, request) => {
    const purge = request.purges();
    return answering(planDelete(writer, request.matching(), purge), countOutcome);
  }),
  route('PUT', '/api/:model/:id', (writer, request) =>
    answering(planReplace(writer, request.one(), request.body(), request.projection()), recordOutcome),
  ),
  route('PATCH', '/api/:model/:id', (writer, request) =>
    answering(planPatch(writer, request.one(), request.body(), request.projection()), recordOutcome),
  ),
  route('DELETE', '/api/:model/:id', (writer, request) =>
    answering(planDelete(writer, request.one(), request.purges()), () => NO_CONTENT),
  ),
  route('POST', '/api/:model/:id/:relation', createRelated),
  route('PUT', '/api/:model/:id/:relation/:relatedId', linking('link')),
  route('DELETE', '/api/:model/:id/:relation/:relatedId', linking('unlink')),
  route('POST', '/restore/:model/:id', (_writer, request) =>
    answering(planRestore(request.one(), request.projection()), recordOutcome),
  ),
];

function route(method: Method, path: string, plan: Plan): OperationRoute {
  return {
    method,
    path,
    onlyDeletes: () => method === 'DELETE',
    plan(writer, operation) {
      const request = new OperationReader(writer.schema, operation);
      const write = plan(writer, request);
      request.finish();
      return write;
    },
  };
}

function create(writer: Writer, request: OperationReader): Write<Outcome> {
  const { model, parameters } = request;
  const onConflict = parameters.take('onConflict');
  const [body, projection] = [request.body(), request.projection()];
  const isMany = isJsonArray(body);
  if (onConflict === undefined) {
    return answering(planCreate(writer, model, body, projection), (shown) => createdOutcome(model, shown, isMany));
  }
  const fields = onConflict.split(',').map((name) => name.trim());
  return answering(planUpsert(writer, model, fields, body, projection), ({ shown, created }) =>
    createdOutcome(model, shown, isMany, created > 0 ? 201 : 200),
  );
}

function createRelated(writer: Writer, request: OperationReader): Write<Outcome> {
  const { relation, target } = request.relation();
  const body = request.body();
  const write = planCreateRelated(writer, request.named(), relation, body, request.projection(target));
  return answering(write, (shown) => createdOutcome(target, shown, isJsonArray(body)));
}

function linking(action: 'link' | 'unlink'): Plan {
  return (_writer, request) => {
    const { relation, target } = request.relation();
    return answering(planLink(action, request.named(), relation, request.related(target)), () => NO_CONTENT);
  };
}
