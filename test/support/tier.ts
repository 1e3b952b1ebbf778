import type { TierChanges } from '#tiers';
import { succeeded, type Client } from './client.ts';
import { operator as sharedOperator } from './shared-terrace.ts';
import { uniqueName } from './unique-name.ts';

/** Puts a tenant on a new tier that is unlimited but for `changes`, and gives the tier's name. */
export async function onTier(
  { slug }: { readonly slug: string },
  changes: TierChanges,
  operator: Client = sharedOperator,
): Promise<string> {
  const name = uniqueName();
  await succeeded(operator.post('/tiers', { name, from: 'unlimited', ...changes }));
  await succeeded(operator.patch(`/tenants/${slug}`, { tier: name }));
  return name;
}
