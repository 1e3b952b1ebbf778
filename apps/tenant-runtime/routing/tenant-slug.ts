import { Problem } from '#problem';

export interface SlugSources {
  /** From `/t/{slug}`. */
  readonly path: string | undefined;
  readonly hostname: string;
  /** The slug of the tenant whose custom domain the host is. */
  readonly domain?: string | undefined;
  readonly header: string | string[] | undefined;
}

/** A DNS label. The control plane's rule is narrower; this one only keeps nonsense away from the registry. */
const SLUG = /^[a-z0-9][a-z0-9-]{0,62}$/;

/** The tenant that a request names, if it names one. */
export function namedTenant({ path, hostname, domain, header }: SlugSources, baseDomain: string): string | undefined {
  const host = domain ?? subdomainOf(hostname, baseDomain);
  const named = header === undefined ? undefined : String(header);
  const slug = path ?? host ?? named;
  if (slug === undefined) return undefined;
  if ((host ?? slug) !== slug || (named ?? slug) !== slug) {
    const claims = Object.entries({ path, [domain ? 'domain' : 'subdomain']: host, 'X-Tenant header': named })
      .filter(([, value]) => value !== undefined)
      .map(([source, value]) => `the ${source} says ${JSON.stringify(value)}`);
    throw new Problem('tenant_mismatch', `The request names more than one tenant: ${claims.join(', ')}.`);
  }
  if (!SLUG.test(slug)) throw new Problem('tenant_not_found', `There is no tenant ${JSON.stringify(slug)}.`);
  return slug;
}

export function tenantRequired(baseDomain: string): Problem {
  return new Problem(
    'tenant_required',
    `Name the tenant: start the path with /t/{slug}, use the host {slug}.${baseDomain}, or send an X-Tenant header.`,
  );
}

function subdomainOf(hostname: string, baseDomain: string): string | undefined {
  const name = hostname.toLowerCase();
  const dot = name.indexOf('.');
  return dot > 0 && name.slice(dot + 1) === baseDomain ? name.slice(0, dot) : undefined;
}
