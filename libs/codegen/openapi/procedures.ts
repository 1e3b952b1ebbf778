import { modelNamed, type Procedure, type ProcedureResult } from '#schema';
import type { JsonSchema } from '#values';
import type { Definitions } from '../json-schema/definitions.ts';
import { arrayOf, nullable, wholeObjectOf } from '../json-schema/keywords.ts';
import { elementSchema, shapeInput } from '../json-schema/member.ts';
import { recordSchema } from '../json-schema/record.ts';
import { commonParameters, commonResponses } from './common.ts';
import { jsonBody, jsonResponse, type Operation, type Section } from './operation.ts';

export const PROCEDURES_TAG = 'Procedure calls';

export function proceduresSection(definitions: Definitions): Section {
  const procedures = [...definitions.schema.procedures.values()];
  return { tag: PROCEDURES_TAG, operations: procedures.map((procedure) => operationOf(definitions, procedure)) };
}

function argumentsSchema(definitions: Definitions, { name, parameters }: Procedure): JsonSchema {
  return shapeInput(definitions, { name, members: parameters });
}

function resultSchema(definitions: Definitions, result: ProcedureResult | undefined): JsonSchema {
  if (!result) return { type: 'null' };
  const { type, list, optional } = result;
  const element =
    type.kind === 'model'
      ? recordSchema(definitions, modelNamed(definitions.schema, type.name))
      : elementSchema(definitions, type, 'output');
  return list ? arrayOf(element) : optional ? nullable(element) : element;
}

function operationOf(definitions: Definitions, procedure: Procedure): Operation {
  const { name, doc, mutation } = procedure;
  const args = argumentsSchema(definitions, procedure);
  const result = resultSchema(definitions, procedure.result);
  return {
    method: 'post',
    path: `/rpc/${encodeURIComponent(name)}`,
    // With a dot, it could be the id of an operation on a model named rpc.
    operationId: `rpc:${name}`,
    summary: `Call ${name}, which ${mutation ? 'may write' : 'only reads'}`,
    description: doc,
    parameters: commonParameters(mutation && 'idempotencyKey'),
    requestBody: { ...jsonBody(args), required: procedure.parameters.size > 0 },
    responses: { 200: jsonResponse('What it returned.', wholeObjectOf({ result })), ...commonResponses(403, 422) },
  };
}
