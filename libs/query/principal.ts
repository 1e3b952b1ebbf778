/** Who a request runs as. */
export type Principal = Anonymous | Service | User;

interface Restricted {
  /** Set by a data token. The runtime's router holds the caller to it, since policies do not bind the service. */
  readonly readOnly?: boolean;
}

export interface Anonymous extends Restricted {
  readonly kind: 'anonymous';
}

/** A service key or a data token. It bypasses policies, but not validation or audit. */
export interface Service extends Restricted {
  readonly kind: 'service';
  readonly id: string;
  /** The person behind a data token, whom the audit log names. */
  readonly person?: { readonly type: 'account' | 'operator'; readonly id: string | null };
}

export interface User extends Restricted {
  readonly kind: 'user';
  readonly id: string;
  /** Null until the address is verified or was set by an admin. */
  readonly email: string | null;
  /** As stored or as a provider sent them: a value that does not fit the claim's declared type counts as missing. */
  readonly claims: Readonly<Record<string, unknown>>;
  /** With every role that these inherit. */
  readonly roles: ReadonlySet<string>;
  readonly permissions: Permissions;
  /** One entry for the granted role, and one for each role that it inherits. */
  readonly grants: readonly Grant[];
  /** An API key's scopes, written like permissions. They only narrow what the user may do. */
  readonly scopes?: readonly string[];
}

/** Patterns such as `post.read`, `post.*` and `*`. A denial outranks any allowance. */
export interface Permissions {
  readonly allowed: readonly string[];
  readonly denied: readonly string[];
}

export interface Grant {
  readonly role: string;
  readonly scope: string;
  /** Confines the grant to scopes that identify this model. */
  readonly model: string | null;
  /** Milliseconds since the epoch. */
  readonly expiresAt: number | null;
}

export const ANONYMOUS: Anonymous = { kind: 'anonymous' };

export function actorTypeOf(principal: Principal): string {
  return (principal.kind === 'service' && principal.person?.type) || principal.kind;
}

export function actorIdOf(principal: Principal): string | null {
  if (principal.kind === 'anonymous') return null;
  return principal.kind === 'service' && principal.person ? principal.person.id : principal.id;
}

export function matchesPermission(patterns: readonly string[], permission: string): boolean {
  return patterns.some((pattern) => {
    if (pattern === permission || pattern === '*') return true;
    if (pattern.endsWith('.*')) return permission.startsWith(pattern.slice(0, -1));
    return pattern.startsWith('*.') && permission.endsWith(pattern.slice(1));
  });
}

/** Only an API key's scopes can leave a permission out. */
export function isOutOfScope(principal: Principal, permission: string): boolean {
  return principal.kind === 'user' && !!principal.scopes && !matchesPermission(principal.scopes, permission);
}

export function hasPermission({ permissions }: User, permission: string): boolean {
  return matchesPermission(permissions.allowed, permission) && !matchesPermission(permissions.denied, permission);
}
