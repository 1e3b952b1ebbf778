import { succeeded, type Client } from '../../test/support/index.ts';
import type { Finding } from '../findings.ts';
import { schemaAt } from '../work/schema.ts';

interface Verdict {
  readonly ok: boolean;
  readonly fault?: { readonly message: string };
}

export async function checkChain(slug: string, admin: Client): Promise<Finding[]> {
  const { ok, fault } = await succeeded(admin.post<Verdict>('/audit/verify'));
  return ok ? [] : [{ check: 'chains', text: `${slug}: ${fault?.message}` }];
}

export async function checkSchema(slug: string, admin: Client, revision: number): Promise<Finding[]> {
  const { version, differences } = await succeeded(admin.get<{ version: number; differences: object[] }>('/drift'));
  const { source } = await succeeded(admin.get<{ source: string }>(`/deployments/${version}`));
  const listed = await succeeded(admin.get<{ version: number }>(''));
  const texts = differences.map((difference) => `${slug} has drifted: ${JSON.stringify(difference)}`);
  if (source !== schemaAt(revision)) texts.push(`${slug} does not have revision ${revision}`);
  if (listed.version !== version) texts.push(`${slug} has version ${version}, and the registry says ${listed.version}`);
  return texts.map((text) => ({ check: 'drift', text }));
}
