import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { Host } from '#host';
import { unitOf, writeAudit } from '#identity';
import { Tenant } from '#registry';
import {
  editableSettings,
  parseSettings,
  patchSettings,
  rotateSigningKey,
  showSettings,
  type EditableSettings,
  type SigningKey,
  type StoredSettings,
} from '#settings';
import { authorOf, Realms } from '../accounts/realms.ts';
import { Endpoint, endpoint, type AnyCall, type Call } from '../api/endpoint.ts';
import { pageOf, type Page } from '../api/paging.ts';
import { TenantChanges } from '../tenants/tenant-changes.ts';

type TenantCall = AnyCall & { readonly tenant: Tenant };

const keyList = pageOf(z.object({ id: z.string(), expiresAt: z.iso.datetime().nullable() }));

const showRoute = endpoint({
  method: 'GET',
  path: '/tenants/:slug/settings',
  summary: 'Show the settings, with defaults and without secrets',
  access: 'viewer',
  output: editableSettings,
});

const changeRoute = endpoint({
  method: 'PATCH',
  path: '/tenants/:slug/settings',
  summary: 'Change settings with a JSON merge patch; null restores a default',
  access: 'admin',
  body: z.record(z.string(), z.unknown()),
  output: editableSettings,
});

const listKeysRoute = endpoint({
  method: 'GET',
  path: '/tenants/:slug/signing-keys',
  summary: "List the keys of end users' access tokens; the first one signs",
  access: 'viewer',
  output: keyList,
});

const rotateRoute = endpoint({
  method: 'POST',
  path: '/tenants/:slug/signing-keys/rotate',
  summary: 'Sign with a new key; with revoke, refuse the tokens of the old ones at once',
  access: 'admin',
  body: z.object({ revoke: z.boolean().default(false) }),
  output: keyList,
});

@Controller()
export class SettingsController {
  constructor(
    private readonly host: Host,
    private readonly realms: Realms,
    private readonly changes: TenantChanges,
  ) {}

  @Endpoint(showRoute)
  show(call: Call<typeof showRoute>): EditableSettings {
    return showSettings({ ...call.tenant.settings });
  }

  @Endpoint(changeRoute)
  async change(call: Call<typeof changeRoute>): Promise<EditableSettings> {
    const { before, after } = await this.apply(call, (stored) =>
      patchSettings(this.host.vault, call.tenant.id, stored, call.body),
    );
    await this.audit(call, 'update', showSettings(before), showSettings(after));
    return showSettings(after);
  }

  @Endpoint(listKeysRoute)
  listKeys(call: Call<typeof listKeysRoute>): Page<SigningKey> {
    return keysOf({ ...call.tenant.settings });
  }

  @Endpoint(rotateRoute)
  async rotate(call: Call<typeof rotateRoute>): Promise<Page<SigningKey>> {
    const { before, after } = await this.apply(call, (stored) => rotateSigningKey(stored, call.body.revoke));
    await this.audit(
      call,
      'rotate_signing_key',
      { signingKeys: keysOf(before).items },
      { signingKeys: keysOf(after).items },
    );
    return keysOf(after);
  }

  private apply(
    { tenant: { id } }: TenantCall,
    change: (stored: StoredSettings) => StoredSettings,
  ): Promise<Record<'before' | 'after', StoredSettings>> {
    return this.changes.apply(id, async ({ entities }, { settings }) => {
      const before = { ...settings };
      const after = change(before);
      await entities.update(Tenant, { id }, { settings: after });
      return { before, after };
    });
  }

  /** The tenant's log is in another database than its settings, so this follows the change. The activity log precedes it. */
  private audit(call: TenantCall, action: string, before: object, after: object): Promise<void> {
    const entry = { model: 'terrace.settings', recordId: call.tenant.id, action };
    return writeAudit(unitOf(this.realms.of(call.tenant)), authorOf(call), {
      ...entry,
      before: JSON.stringify(before),
      after: JSON.stringify(after),
    });
  }
}

function keysOf(stored: StoredSettings): Page<SigningKey> {
  return { items: parseSettings(stored).signingKeys, nextCursor: null };
}
