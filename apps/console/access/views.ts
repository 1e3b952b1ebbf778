import type { Role } from '../api/index.ts';

// What the admin API answers with. Times are RFC 3339 text.

export interface Actor {
  readonly type: string;
  readonly id: string | null;
}

export interface User {
  readonly id: string;
  readonly email: string | null;
  readonly emailVerified: boolean;
  readonly roles: string[];
  readonly claims: Readonly<Record<string, unknown>>;
  readonly disabled: boolean;
  readonly hasPassword: boolean;
  readonly totpEnabled: boolean;
  readonly createdAt: string | null;
  readonly lastLoginAt: string | null;
}

export interface UserRole {
  readonly name: string;
  readonly description: string | null;
  readonly inherits: string[];
  readonly permissions: string[];
  readonly source: 'schema' | 'api';
}

export interface Grant {
  readonly id: string;
  readonly userId: string;
  readonly role: string;
  readonly scope: string;
  readonly model: string | null;
  readonly reason: string | null;
  readonly status: 'active' | 'expired' | 'revoked';
  readonly createdAt: string;
  readonly createdBy: Actor;
  readonly expiresAt: string | null;
  readonly revokedAt: string | null;
  readonly revokedBy: Actor | null;
}

export interface ServiceKey {
  readonly id: string;
  readonly name: string;
  readonly prefix: string;
  readonly createdAt: string;
  readonly expiresAt: string | null;
  readonly revokedAt: string | null;
}

export interface Member {
  readonly id: string;
  readonly email: string | null;
  readonly role: Role;
  readonly createdAt: string;
}
