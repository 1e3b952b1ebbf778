import { parseJson } from '#values';
import type { UserRow } from './user-rows.ts';

/** All that is ever shown of a user. Its claims hold exact numbers, so it is written with `stringifyJson`. */
export interface UserView {
  readonly id: string;
  readonly email: string | null;
  readonly emailVerified: boolean;
  readonly roles: readonly string[];
  readonly claims: unknown;
  readonly disabled: boolean;
  readonly hasPassword: boolean;
  readonly totpEnabled: boolean;
  /** Null for a user of an external identity provider. */
  readonly createdAt: string | null;
  readonly lastLoginAt: string | null;
}

export type Identity = Pick<UserRow, 'id' | 'email' | 'emailVerified' | 'roles' | 'claims'>;

export function userView(user: Identity & Partial<UserRow>): UserView {
  return {
    id: user.id,
    email: user.email,
    emailVerified: user.emailVerified,
    roles: user.roles,
    claims: parseJson(user.claims),
    disabled: user.disabled ?? false,
    hasPassword: typeof user.passwordHash === 'string',
    totpEnabled: typeof user.totpStep === 'number',
    createdAt: user.createdAt?.toISOString() ?? null,
    lastLoginAt: user.lastLoginAt?.toISOString() ?? null,
  };
}
