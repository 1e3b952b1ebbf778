import type { User } from '#query';
import type { Schema } from '#schema';
import { parseJson, type JsonObject } from '#values';
import type { Caller } from './callers.ts';

/** The one place where a user becomes what policies see. */
export function principalOf(schema: Schema, caller: Caller): User {
  const { user } = caller;
  const roles = new Set(user.roles);
  // A set's iterator visits what is added on the way, so this follows inheritance to any depth.
  for (const role of roles) for (const inherited of schema.roles.get(role)?.inherits ?? []) roles.add(inherited);
  const allowed = new Set([...roles].flatMap((role) => schema.roles.get(role)?.permissions ?? []));
  return {
    kind: 'user',
    id: user.id,
    email: user.emailVerified ? user.email : null,
    claims: parseJson(user.claims) as JsonObject,
    roles,
    permissions: { allowed: [...allowed], denied: [] },
    grants: [],
    scopes: caller.via === 'api-key' ? caller.scopes : undefined,
  };
}
