import { enforce, invalidFields, type ProblemItem } from '#problem';
import type { Schema } from '#schema';
import { checkValue, stringifyJson, type Checked, type Json, type JsonObject } from '#values';
import { CLAIMS_BYTES } from '../limits.ts';

/**
 * The JSON text to store. Any claim may be left out, since users who register have none. Until a schema declares claims
 * all are taken, so that users can be added before the first deploy.
 */
export function checkClaims(schema: Schema, claims: JsonObject): string {
  enforce(CLAIMS_BYTES, Buffer.byteLength(stringifyJson(claims)));
  const errors: ProblemItem[] = [];
  const checked = new Map<string, Json>();
  for (const [name, value] of Object.entries(claims)) {
    const result = checkClaim(schema, name, value);
    if ('value' in result) checked.set(name, result.value);
    else errors.push(...result.errors.map((error) => ({ ...error, field: `claims.${error.field ?? name}` })));
  }
  if (errors.length > 0) throw invalidFields(errors);
  return stringifyJson(Object.fromEntries(checked));
}

function checkClaim(schema: Schema, name: string, value: Json): Checked<Json> {
  if (schema.claims.size === 0) return { value };
  const member = schema.claims.get(name);
  if (member) return value === null ? { value } : checkValue(schema, member, value);
  const message = `is not in the schema's auth block, which has ${[...schema.claims.keys()].join(', ')}`;
  return { errors: [{ code: 'unknown_field', message }] };
}
