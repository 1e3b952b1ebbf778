import { invalidFields } from '#problem';
import type { Realm } from './realm.ts';

/**
 * Where a link or a provider may send a token. Only the query may differ from a listed URL: a prefix or a pattern would
 * turn any open redirect or user page on the tenant's site into a leak.
 */
export function checkRedirect({ settings }: Realm, redirectTo: string | undefined): void {
  if (redirectTo === undefined) return;
  if (URL.canParse(redirectTo) && settings.redirectUrls.some((listed) => pageOf(listed) === pageOf(redirectTo))) return;
  const message = 'must be one of the URLs in the setting auth.redirectUrls, apart from its query';
  throw invalidFields([{ field: 'redirectTo', code: 'not_allowed', message }]);
}

/** A fragment never reaches a server, its logs or a Referer header. */
export function withFragment(target: string, values: Readonly<Record<string, string>>): string {
  const url = new URL(target);
  url.hash = new URLSearchParams(values).toString();
  return url.href;
}

function pageOf(written: string): string {
  const url = new URL(written);
  url.search = '';
  return url.href;
}
