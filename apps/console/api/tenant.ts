import { createContext, use, useMemo } from 'react';
import { path, type Client } from './client.ts';
import { controlUnder } from './control.ts';
import { runtimeClient, type RuntimeClient } from './runtime.ts';
import type { Role, Tenant } from './types.ts';

const ROLES: readonly Role[] = ['viewer', 'admin', 'owner'];

export interface TenantScope {
  readonly tenant: Tenant;
  readonly slug: string;
  readonly role: Role;
  readonly canWrite: boolean;
  readonly isOwner: boolean;
  /** The tenant's path in the admin API, and a client under it. */
  readonly base: string;
  readonly admin: Client;
  /** The console's URL for one of the tenant's pages. */
  readonly href: (page?: string) => string;
}

export const TenantContext = createContext<TenantScope | null>(null);

export function hasRole(role: Role, needed: Role = 'viewer'): boolean {
  return ROLES.indexOf(role) >= ROLES.indexOf(needed);
}

export function tenantHref(slug: string, page = ''): string {
  return path`/t/${slug}` + (page && `/${page}`);
}

export function scopeOf(tenant: Tenant): TenantScope {
  const { slug, role, status } = tenant;
  const base = path`/tenants/${slug}`;
  return {
    tenant,
    slug,
    role,
    canWrite: hasRole(role, 'admin') && (status === 'active' || status === 'suspended'),
    isOwner: role === 'owner',
    base,
    admin: controlUnder(base),
    href: (page) => tenantHref(slug, page),
  };
}

/** For pages under `/t/:slug`. */
export function useTenant(): TenantScope {
  const scope = use(TenantContext);
  if (!scope) throw new Error("useTenant needs a tenant's page.");
  return scope;
}

/** `asUser` is a user's id, null for an anonymous caller, or absent for the service. */
export function useRuntime(asUser?: string | null): RuntimeClient {
  const { id, slug, url, role } = useTenant().tenant;
  return useMemo(() => runtimeClient({ id, slug, url, role }, asUser), [id, slug, url, role, asUser]);
}
