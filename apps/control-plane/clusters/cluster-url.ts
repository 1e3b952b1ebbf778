import { z } from 'zod';
import { withDatabase } from '#postgres';
import type { ClusterAccess } from '#registry';
import type { Vault } from '#secrets';
import { CLUSTER_URL } from './limits.ts';

/** A URL taken apart, so that the address can be stored and shown without the rest. */
export interface ClusterUrl {
  readonly address: string;
  readonly login: string;
  readonly password: string;
}

const EXAMPLE = 'postgres://login:password@host:5432/database';

function takeApart(text: string): ClusterUrl | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // An unescaped "/", "?" or "#" in a password would put the rest of it into the address.
  if (!url || !/^postgres(ql)?:$/.test(url.protocol) || `${url.pathname}${url.hash}`.includes('@')) return undefined;
  const { searchParams } = url;
  if ([...searchParams.keys()].some((name) => name.includes('@')) || searchParams.has('sslpassword')) return undefined;
  if (url.host === '' && !searchParams.get('host')) return undefined;
  try {
    const login = searchParams.get('user') ?? decodeURIComponent(url.username);
    const password = searchParams.get('password') ?? decodeURIComponent(url.password);
    decodeURIComponent(url.pathname);
    for (const name of ['user', 'password']) if (searchParams.has(name)) searchParams.delete(name);
    return { address: Object.assign(url, { username: '', password: '', hash: '' }).href, login, password };
  } catch {
    return undefined;
  }
}

const anyUrl = z
  .string()
  .max(CLUSTER_URL.max, `must be at most ${CLUSTER_URL.max} characters long`)
  .transform((text, context) => {
    const parts = takeApart(text);
    if (!parts) context.addIssue(`must be a URL such as ${EXAMPLE}, with special characters percent-encoded`);
    return parts ?? z.NEVER;
  });

export const clusterUrl = anyUrl.refine(({ login }) => login !== '', `must name a login, as in ${EXAMPLE}`);

/** Runtimes bring each tenant's own login and database, so only the address counts. */
export const poolerUrl = anyUrl.transform(({ address }) => address);

/** What the vault binds a cluster's password to. */
export function clusterContext(clusterId: string): string {
  return `cluster:${clusterId}`;
}

export function sealPassword(vault: Vault, clusterId: string, password: string): string {
  return vault.seal(password, clusterContext(clusterId));
}

/** As the login that owns all that Terrace makes there. Undefined for the server of `DATABASE_URL`. */
export function ownerUrl(vault: Vault, { id, address, login, password }: ClusterAccess): string | undefined {
  if (address === null || login === null || password === null) return undefined;
  const database = decodeURIComponent(new URL(address).pathname.slice(1)) || 'postgres';
  return withDatabase(address, { database, login, password: vault.open(password, clusterContext(id)) });
}
