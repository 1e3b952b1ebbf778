import { z } from 'zod';
import { checkClaims, fields, findEntitlements, findUser, principalOf, unitOf, type Realm } from '#identity';
import { invalidFields } from '#problem';
import { ANONYMOUS, type Principal } from '#query';
import type { Schema } from '#schema';
import type { JsonObject } from '#values';
import { grantFields, permissionList } from './inputs.ts';
import { ACTIVE_GRANTS } from './limits.ts';

const madeUpUser = z.strictObject({
  id: fields.anyUserId.default('someone'),
  email: fields.email.optional(),
  roles: fields.roles.default([]),
  claims: z.record(z.string(), z.unknown()).optional(),
  allow: permissionList.default([]),
  deny: permissionList.default([]),
  grants: z.array(grantFields).max(ACTIVE_GRANTS.max).default([]),
  scopes: fields.scopes.optional(),
});

/** Whom a question about policies is asked for. */
export const principalDescription = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.enum(['anonymous', 'service']) }),
  z.strictObject({ kind: z.literal('stored'), id: fields.userId, scopes: fields.scopes.optional() }),
  madeUpUser.extend({ kind: z.literal('user') }),
]);

/** `claims` are a made-up user's, read again with every digit. Such a user also has what is stored for their id. */
export async function describedPrincipal(
  realm: Realm,
  schema: Schema,
  described: z.output<typeof principalDescription>,
  claims: JsonObject,
): Promise<Principal> {
  const unit = unitOf(realm);
  if (described.kind === 'stored') {
    const user = await findUser(unit, { id: described.id });
    if (!user || user.disabled) {
      const message = user ? 'this user is disabled, so all their requests are refused' : 'no user has this id';
      throw invalidFields([{ field: 'principal.id', code: 'invalid_value', message }]);
    }
    const { entitlements } = await findEntitlements(unit, user.id, user.roles);
    return principalOf(schema, { user, entitlements, scopes: described.scopes });
  }
  if (described.kind !== 'user') return described.kind === 'service' ? { kind: 'service', id: 'explain' } : ANONYMOUS;

  const { id, email = null, roles, allow, deny, scopes } = described;
  const grants = described.grants.map(({ role, scope, model = null }) => ({
    role,
    scope: String(scope),
    model,
    expiresAt: null,
  }));
  const { entitlements: stored } = await findEntitlements(unit, id, [...roles, ...grants.map(({ role }) => role)]);
  return principalOf(schema, {
    user: { id, email, emailVerified: true, roles, claims: checkClaims(schema, claims) },
    entitlements: {
      roles: stored.roles,
      allow: [...stored.allow, ...allow],
      deny: [...stored.deny, ...deny],
      grants: [...stored.grants, ...grants],
    },
    scopes,
  });
}
