import { domainToASCII } from 'node:url';
import type { Config } from '#config';
import { DOMAIN_LENGTH } from './limits.ts';

const LABEL = '[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?';
/** The last label starts with a letter, which tells a name from an IPv4 address. */
const HOST_NAME = new RegExp(`^(?:${LABEL}\\.)+(?=[a-z])${LABEL}$`);
/** The URL parser would cut a name off at some of these, and drop or decode others. */
const NOT_IN_A_NAME = /[\s/\\?#%@:]/;

/** The one spelling of a domain, as a browser sends it in `Host`. Undefined if the text is not a domain. */
export function canonicalDomain(text: string): string | undefined {
  if (NOT_IN_A_NAME.test(text) || text.length > 4 * DOMAIN_LENGTH.max) return undefined;
  const name = domainToASCII(text).replace(/\.$/, '');
  return name.length <= DOMAIN_LENGTH.max && HOST_NAME.test(name) ? name : undefined;
}

type Names = Pick<Config, 'baseDomain' | 'controlUrl' | 'runtimeUrl'>;

export function ownHosts({ baseDomain, controlUrl, runtimeUrl }: Names): string[] {
  return [baseDomain, new URL(controlUrl).hostname, new URL(runtimeUrl).hostname];
}

/** Whether a name is the installation's own, and so can be no tenant's custom domain. */
export function reservedNames(config: Names): (name: string) => boolean {
  const [hosts, suffix] = [ownHosts(config), `.${config.baseDomain}`];
  return (name) => name.endsWith(suffix) || hosts.includes(name);
}
