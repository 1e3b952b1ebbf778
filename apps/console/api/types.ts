import type { ProblemDocument } from './api-error.ts';

export interface Page<T> {
  readonly items: readonly T[];
  readonly nextCursor: string | null;
  readonly total?: number;
}

export type Role = 'viewer' | 'admin' | 'owner';

export interface Account {
  readonly id: string;
  readonly email: string | null;
  readonly emailVerified: boolean;
  readonly operator: boolean;
  readonly disabled: boolean;
  readonly hasPassword: boolean;
  readonly totpEnabled: boolean;
  readonly createdAt: string | null;
  readonly lastLoginAt: string | null;
}

export interface Tenant {
  readonly id: string;
  readonly slug: string;
  readonly name: string;
  readonly mode: 'schema' | 'database';
  readonly status: 'provisioning' | 'active' | 'suspended' | 'deleting' | 'failed';
  readonly tier: string;
  readonly cluster: string;
  readonly version: number;
  readonly fleet: string | null;
  readonly fleetVersion: number | null;
  readonly url: string;
  readonly createdAt: string;
  readonly suspendedBy: 'owner' | 'operator' | null;
  readonly purgeAt: string | null;
  /** The caller's. */
  readonly role: Role;
}

export interface Operation<Result = unknown> {
  readonly id: string;
  readonly kind: string;
  readonly status: 'queued' | 'running' | 'succeeded' | 'failed';
  readonly tenantId: string | null;
  readonly fleetId: string | null;
  readonly actor: { readonly type: string; readonly id: string | null };
  readonly progress: { readonly message: string; readonly done?: number; readonly total?: number } | null;
  readonly result: Result | null;
  readonly error: ProblemDocument | null;
  readonly attempts: number;
  readonly createdAt: string;
  readonly startedAt: string | null;
  readonly finishedAt: string | null;
}

export interface Install {
  readonly version: string;
  readonly signup: boolean;
  readonly requireVerifiedEmail: boolean;
  readonly totp: boolean;
  readonly mail: 'smtp' | 'folder';
  readonly controlUrl: string;
  readonly runtimeUrl: string;
  readonly baseDomain: string | null;
}
