import type { User } from '#query';
import type { Role, Schema } from '#schema';
import { parseJson, type JsonObject } from '#values';
import type { Entitlements } from './entitlements.ts';
import type { Identity } from './users/user-view.ts';

export interface Entitled {
  readonly user: Identity;
  readonly entitlements: Entitlements;
  /** An API key's. */
  readonly scopes?: readonly string[];
}

/** The one place where a user becomes what policies see. */
export function principalOf(schema: Schema, { user, entitlements, scopes }: Entitled): User {
  const stored = new Map(entitlements.roles.map((role) => [role.name, role]));
  const roleNamed = (name: string): Role | undefined => schema.roles.get(name) ?? stored.get(name);
  const roles = withInherited(user.roles, roleNamed);
  const allowed = new Set([...[...roles].flatMap((role) => roleNamed(role)?.permissions ?? []), ...entitlements.allow]);
  return {
    kind: 'user',
    id: user.id,
    email: user.emailVerified ? user.email : null,
    claims: parseJson(user.claims) as JsonObject,
    roles,
    permissions: { allowed: [...allowed], denied: entitlements.deny },
    grants: entitlements.grants.flatMap((grant) =>
      [...withInherited([grant.role], roleNamed)].map((role) => ({ ...grant, role })),
    ),
    scopes,
  };
}

export function withInherited(
  names: readonly string[],
  roleNamed: (name: string) => Pick<Role, 'inherits'> | undefined,
): Set<string> {
  const roles = new Set(names);
  // A set's iterator visits what is added on the way, so this follows inheritance to any depth.
  for (const role of roles) for (const inherited of roleNamed(role)?.inherits ?? []) roles.add(inherited);
  return roles;
}
