import { scalarOf, type ScalarField } from '#schema';
import { generateId, memberOf, parseText, slugify, type JsonObject } from '#values';
import { claimValue } from '../../expression/claims.ts';
import { REQUIRED, type Place } from '../failure/issues.ts';
import { readValue, type Reading } from './members.ts';

/**
 * The value of a field that a new record leaves out, when it is one that the runtime makes: an id, a slug or a claim.
 * Undefined leaves it to the statement.
 */
export function generatedValue(
  reading: Reading,
  field: ScalarField,
  record: JsonObject,
  place: Place,
): string | null | undefined {
  const slug = field.transforms.find((transform) => transform.kind === 'slug');
  const source = slug && memberOf(record, slug.from);
  if (typeof source === 'string') return readValue(reading, field, slugify(source), place);

  const fallback = field.default;
  if (fallback?.kind === 'id') return readValue(reading, field, generateId(fallback), place);
  if (fallback?.kind === 'auth') return claimed(reading, field, fallback.claim, place);
  const mayBeLeftOut = fallback || field.optional || field.list || field.updatedAt;
  if (!mayBeLeftOut) reading.issues.add(place, field.name, 'required', REQUIRED);
  return undefined;
}

/** A missing claim is left for the statement to report: for an anonymous caller the policy is the likelier cause. */
function claimed(
  { schema, principal, issues }: Reading,
  field: ScalarField,
  claim: string,
  place: Place,
): string | undefined {
  if (principal.kind === 'service' && !field.optional && !field.list) {
    issues.add(
      place,
      field.name,
      'required',
      `${REQUIRED} Its default is auth().${claim}, and a service key is no user.`,
    );
  }
  const value = claimValue(schema, principal, claim);
  if (value === null) return undefined;
  if (typeof value !== 'string') return `{${value.map((item) => `"${item.replaceAll(/["\\]/g, '\\$&')}"`).join(',')}}`;
  // A claim has the field's type, but text may still be no UUID.
  const isText = scalarOf(field.type) === 'String';
  if (!isText || 'value' in parseText(schema, field, value)) return value;
  issues.add(place, field.name, 'invalid_value', `Its default, auth().${claim}, does not fit its type.`);
  return undefined;
}
