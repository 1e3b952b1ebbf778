import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { describedPrincipal, principalDescription } from '#access';
import { explain, EXPLAINED_ACTIONS, modelAt, type Principal } from '#query';
import { isJsonObject, memberOf, parseJson, stringifyJson, type Json } from '#values';
import { DeployedSchemas } from '../access/deployed-schemas.ts';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { Reply } from '../api/reply.ts';

const parts = z
  .array(z.object({ text: z.string(), value: z.unknown(), matches: z.int().optional(), parts: z.array(z.unknown()) }))
  .describe('The pieces of a condition, each with pieces of the same form.');

const rule = z.object({ effect: z.enum(['allow', 'deny']), line: z.int(), text: z.string(), held: z.boolean(), parts });

const check = z.object({
  action: z.enum([...EXPLAINED_ACTIONS, 'post-update']),
  field: z.string().nullable(),
  passed: z.boolean(),
  required: z.boolean(),
  reason: z.string(),
  rules: z.array(rule),
});

const idPart = z.union([z.string(), z.int()]);

const explainRoute = endpoint({
  method: 'POST',
  path: '/tenants/:slug/explain',
  summary: 'Show whether the policies allow an action, and why',
  // It shows the values of records, whoever may read them.
  access: 'admin',
  changes: false,
  body: z.object({
    principal: principalDescription,
    model: z.string().describe('Its name, or its path segment.'),
    action: z.enum(EXPLAINED_ACTIONS),
    id: z
      .union([idPart, z.array(idPart)])
      .optional()
      .describe('Of a stored record. A composite id is an array.'),
    data: z.record(z.string(), z.unknown()).optional().describe("A proposed record, or with id an update's changes."),
  }),
  output: z.object({
    allowed: z.boolean(),
    reason: z.string(),
    hiddenFields: z.array(z.string()),
    checks: z.array(check),
    sql: z.object({ text: z.string(), values: z.array(z.unknown()) }),
    principal: z.looseObject({ kind: z.enum(['anonymous', 'service', 'user']) }),
  }),
});

@Controller()
export class ExplainController {
  constructor(private readonly schemas: DeployedSchemas) {}

  @Endpoint(explainRoute)
  async explain(call: Call<typeof explainRoute>): Promise<Reply> {
    const { body } = call;
    const { realm, schema } = await this.schemas.administration(call);
    const exact = parseJson(call.bodyText);
    const claims = member(member(exact, 'principal'), 'claims');
    const principal = await describedPrincipal(realm, schema, body.principal, isJsonObject(claims) ? claims : {});
    const explanation = await explain(realm.store, schema, principal, {
      model: schema.models.get(body.model) ?? modelAt(schema, encodeURIComponent(body.model)),
      action: body.action,
      id: body.id === undefined ? undefined : [body.id].flat().map(encodeURIComponent).join(','),
      data: member(exact, 'data'),
    });
    return Reply.json(stringifyJson({ ...explanation, principal: shown(principal) }));
  }
}

function member(value: Json | undefined, name: string): Json | undefined {
  return isJsonObject(value) ? memberOf(value, name) : undefined;
}

function shown(principal: Principal): object {
  return principal.kind === 'user' ? { ...principal, roles: [...principal.roles] } : { kind: principal.kind };
}
